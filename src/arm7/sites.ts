/** What an instruction has been seen to do, beyond the plain case. */
export enum Site {
  /** It read the ROM. */
  Rom = 1,
  /** It went through the bus. */
  Bus = 2,
  /** It keeps doing what only the interpreter does, such as stores to code. */
  Odd = 4,
  /** It changed the mode. */
  ModeSwitch = 8,
  /** Its address was not aligned. */
  Unaligned = 256,
  NotPlain = Rom | Bus | Odd | ModeSwitch | Unaligned,
  /** A function begins here. */
  Called = 16,
  /** A translation has it. */
  Covered = 32,
  /** A loop that only waits begins here. */
  Waits = 64,
  /** It has run. */
  Ran = 128,
}

/** Tables by code address have this many slots. Within 512 KB at 0 and at 0x40000000, no two share one. */
export enum Slots {
  Count = 1 << 19,
  /** How far bit 30 moves down. */
  Fold = 12,
}

export const slotOf = (address: number): number =>
  ((address >>> 1) ^ ((address >>> Slots.Fold) & (Slots.Count >> 1))) & (Slots.Count - 1);

/** Bounds on what is remembered of jumps through tables. */
const MOST_SWITCHES = 4096;
const MOST_TARGETS = 64;

/** Hints that the interpreter leaves for the translator. A wrong one costs time, and never changes a result. */
export class Sites {
  private readonly seen = new Uint16Array(Slots.Count);
  private readonly targets = new Map<number, number[]>();

  note(pc: number, site: Site): void {
    this.seen[slotOf(pc)] |= site;
  }

  forget(pc: number, site: Site): void {
    this.seen[slotOf(pc)] &= ~site;
  }

  /** A jump through a table, or a call through a pointer, went to `target`, which has bit 0 set for Thumb. */
  noteTarget(pc: number, target: number): void {
    const known = this.targets.get(pc);
    if (!known && this.targets.size < MOST_SWITCHES) this.targets.set(pc, [target]);
    else if (known && known.length < MOST_TARGETS && !known.includes(target)) known.push(target);
  }

  targetsOf(pc: number): readonly number[] {
    return this.targets.get(pc) ?? [];
  }

  at(pc: number): number {
    return this.seen[slotOf(pc)];
  }
}
