/** Offsets from a register, from `low` to below `high`, that are known to be in RAM. The register is word-aligned. */
export type Reach = readonly [low: number, high: number];

/** A register's value, or else its reach. */
export type Fact = number | Reach;

/** Offsets do not wrap as addresses do, so they must stay small. */
const FURTHEST_MOVE = 4096;

/** What is known of a register that is `distance` on from one with this fact. */
export function moved(fact: Fact | undefined, distance: number): Fact | undefined {
  if (typeof fact === 'number') return (fact + distance) | 0;
  const keepsReach = (distance & 3) === 0 && Math.abs(distance) <= FURTHEST_MOVE;
  return fact && keepsReach ? [fact[0] - distance, fact[1] - distance] : undefined;
}

function common(a: Fact, b: Fact | undefined): Fact | undefined {
  if (a === b) return a;
  if (typeof a === 'number' || typeof b !== 'object') return undefined;
  const [low, high] = [Math.max(a[0], b[0]), Math.min(a[1], b[1])];
  return low < high ? [low, high] : undefined;
}

/** What is known of the registers: a short list that never changes, so that paths can share it. */
export class Facts {
  static readonly NONE = new Facts(0, 0, 0, undefined);

  private constructor(
    /** The registers that this link and the rest tell of. */
    private readonly mask: number,
    private readonly register: number,
    private readonly fact: Fact,
    private readonly rest: Facts | undefined,
  ) {}

  of(register: number): Fact | undefined {
    if ((this.mask & (1 << register)) === 0) return undefined;
    return this.register === register ? this.fact : this.rest?.of(register);
  }

  reach(register: number): Reach | undefined {
    const fact = this.of(register);
    return typeof fact === 'object' ? fact : undefined;
  }

  with(register: number, fact: Fact | undefined): Facts {
    const rest = this.without(1 << register);
    return fact === undefined ? rest : new Facts(rest.mask | (1 << register), register, fact, rest);
  }

  without(mask: number): Facts {
    if ((this.mask & mask) === 0 || !this.rest) return this;
    const rest = this.rest.without(mask);
    return mask & (1 << this.register) ? rest : rest.with(this.register, this.fact);
  }

  /** What holds on both of two paths. */
  meet(other: Facts): Facts {
    if (this === other || !this.rest) return this;
    return this.rest.meet(other).with(this.register, common(this.fact, other.of(this.register)));
  }
}
