import type { Simulation } from '../sim/simulation.js';

/**
 * Where the core's busiest words are in linear memory. The host encodes an address below 128 in one byte rather than
 * four, which makes translated code a fifth shorter.
 */
export enum Low {
  /** Below it is the translator's `Recipe` for the flags. */
  StackGuard = 16,
  Registers = 32,
}

export const lowWords = (sim: Simulation, place: Low, length: number): Int32Array =>
  new Int32Array(sim.memory.buffer, place, length);
