import { Signal } from '../sim/signal.js';
import type { Simulation } from '../sim/simulation.js';
import { Low, lowWords } from './low-memory.js';

/** The guard's words in linear memory. */
export enum GuardWord {
  Floor,
  /** The ceiling less the floor. */
  Span,
  Count,
}

/** A window on sp. It is no part of the machine: a snapshot does not hold it, and it changes nothing. */
export class StackGuard {
  /** An instruction that makes room on the stack has lowered sp to outside the window. A listener may move it. */
  readonly tripped = new Signal<[oldSp: number, newSp: number]>();
  readonly words: Int32Array;

  constructor(sim: Simulation) {
    this.words = lowWords(sim, Low.StackGuard, GuardWord.Count);
    this.set(0);
  }

  /** sp may be lowered to any value from `floor` to `ceiling`, both included. A floor of 0 alone is no guard. */
  set(floor: number, ceiling = 0xffffffff): void {
    this.words[GuardWord.Floor] = floor;
    this.words[GuardWord.Span] = ceiling - floor;
  }

  allows(sp: number): boolean {
    return (sp - this.words[GuardWord.Floor]) >>> 0 <= this.words[GuardWord.Span] >>> 0;
  }

  check(oldSp: number, newSp: number): void {
    if (!this.allows(newSp) && ((newSp - oldSp) | 0) < 0) this.tripped.emit(oldSp >>> 0, newSp >>> 0);
  }
}
