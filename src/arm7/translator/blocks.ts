import type { MemoryWindow } from '../bus.js';
import type { Instruction } from '../instruction.js';
import type { Key } from './layout.js';

/** An instruction at its place. */
export interface Step {
  key: Key;
  instruction: Instruction;
  window: MemoryWindow;
  /** What the interpreter has seen it do: `Site` bits. */
  site: number;
  /** Whether it is a load or store that goes to the bus. It may end the slice, so it ends its block. */
  viaBus: boolean;
  /** The word that it loads, if that is taken as a constant. */
  literal?: number;
}

/** What the last instruction of a block does, if its condition passes. */
export enum Ending {
  /** Nothing special: another block follows. */
  Plain,
  /** It goes to its one target. */
  Branch,
  /** It takes the pc from a register or memory. Its targets are only guesses. */
  Indirect,
  /** As those two, but as a host call that is expected back at `next`. */
  Call,
  IndirectCall,
  /** It writes the CPSR and may change the mode, which the host does. */
  ModeSwitch,
  /** It takes the pc as `Indirect` does, and the host copies the SPSR to the CPSR. */
  ExceptionReturn,
  /** The interpreter runs it. */
  Interpreted,
}

/** Where control goes: to a block of the region, or else out of it. */
export interface Edge {
  key: Key;
  block?: Block;
}

/** Straight code with one way in. */
export class Block {
  readonly steps: Step[] = [];
  ending = Ending.Plain;
  targets: Edge[] = [];
  /** The following instruction, if control can get there. */
  next: Edge | undefined;
  readonly successors: Block[] = [];

  constructor(
    readonly key: Key,
    /** Whether it is a copy, in its caller, of part of a small function. Nothing outside can jump to one. */
    readonly inlined: boolean,
  ) {}

  /** Whether other code runs at its end, and may change anything. */
  get yields(): boolean {
    return this.ending >= Ending.Call;
  }

  /** Call once its edges have their blocks. */
  link(): void {
    if (this.next?.block) this.successors.push(this.next.block);
    for (const { block } of this.targets) if (block) this.successors.push(block);
  }
}

export enum Grain {
  /** A function, which runs only as far as it is sure to fit in the slice, and has few ways in. */
  Coarse,
  /** Slower code that can be entered and left at every instruction: see fine.ts. */
  Fine,
}

/** The code that becomes one host function. */
export interface Region {
  grain: Grain;
  /** The first is the root. */
  blocks: Block[];
  /** Whether a limit on size left some of it out. */
  cut: boolean;
}
