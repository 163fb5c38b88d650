import type { Simulation } from '../sim/simulation.js';

const SLOTS = 1024;

/** Where in the table the instruction at `pc` may be, in bytes. */
export const excuseOffset = (pc: number): number => 4 * ((pc >> 1) & (SLOTS - 1));

/**
 * The instructions of whose unaligned accesses nobody needs to hear again, so that translated code may do them with no
 * notice. Each is kept with bit 0 set, until another takes its slot. They are no part of the machine.
 */
export class UnalignedExcuses {
  readonly slots: Int32Array;

  constructor(sim: Simulation) {
    this.slots = sim.allocateWords(SLOTS);
  }

  add(pc: number): void {
    this.slots[excuseOffset(pc) >> 2] = pc | 1;
  }

  clear(): void {
    this.slots.fill(0);
  }
}
