import type { Simulation } from '../../sim/simulation.js';
import type { Core } from '../core.js';
import type { Grain } from './blocks.js';
import { EntryTable } from './entry-table.js';
import { type Layout, MAX_REGIONS, POLLED_REGISTERS, Polled, Word } from './layout.js';

/** One machine's memory for the translator. None of it is machine state. */
export class Workspace {
  readonly words: Int32Array;
  readonly gates: Int32Array;
  readonly entries: Readonly<Record<Grain, EntryTable>>;
  readonly layout: Layout;

  constructor(sim: Simulation, core: Core) {
    this.words = sim.allocateWords(Word.Polled + POLLED_REGISTERS * Polled.Count);
    this.gates = sim.allocateWords(MAX_REGIONS);
    const [coarse, fine] = [new EntryTable(sim), new EntryTable(sim)];
    this.entries = [coarse, fine];
    this.layout = {
      budget: sim.scheduler.budget.byteOffset,
      marks: core.marks.bytes.byteOffset,
      excuses: core.unalignedExcuses.slots.byteOffset,
      words: this.words.byteOffset,
      gates: this.gates.byteOffset,
      entries: coarse.address,
      fineEntries: fine.address,
    };
  }
}
