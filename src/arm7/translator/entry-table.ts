import type { Simulation } from '../../sim/simulation.js';
import { Slots, slotOf } from '../sites.js';
import { type Code, W } from '../wasm/code.js';
import { FUEL_SHIFT, type Key, Local, NO_KEY, Shape } from './layout.js';

export interface Entry {
  key: Key;
  label: number;
  /** The cycles that fill the pipeline there. */
  refill: number;
}

/** A slot holds a key, then these fields above the refill. */
enum Field {
  LabelShift = 8,
  LabelBits = 11,
  RegionShift = 19,
}

/** Where regions can be entered. A key is kept as its difference from `NO_KEY`, so that an empty slot matches none. */
export class EntryTable {
  private readonly slots: Int32Array;

  constructor(sim: Simulation) {
    this.slots = sim.allocateWords(2 * Slots.Count);
  }

  get address(): number {
    return this.slots.byteOffset;
  }

  has(key: Key): boolean {
    return key !== NO_KEY && this.slots[2 * slotOf(key)] === (key ^ NO_KEY);
  }

  add({ key, label, refill }: Entry, region: number): void {
    this.slots[2 * slotOf(key)] = key ^ NO_KEY;
    this.slots[2 * slotOf(key) + 1] = (region << Field.RegionShift) | (label << Field.LabelShift) | refill;
  }

  remove({ key }: Entry, region: number): void {
    if (this.slots[2 * slotOf(key) + 1] >>> Field.RegionShift === region) this.slots[2 * slotOf(key)] = 0;
  }
}

/** In a function with a region's parameters: goes on at `Local.Key`, if the table at `address` has it. */
export function emitLookup(code: Code, address: number, paid: boolean): Code {
  const entry = Local.Label;
  // As `slotOf`, times the eight bytes of a slot.
  code.get(Local.Key).by(W.ShrU, 1).get(Local.Key).by(W.ShrU, Slots.Fold);
  code
    .by(W.And, Slots.Count >> 1)
    .op(W.Xor)
    .by(W.And, Slots.Count - 1)
    .by(W.Shl, 3)
    .tee(entry);
  code.memory(W.Load, address).get(Local.Key).by(W.Xor, NO_KEY).op(W.Eq).if();
  code
    .get(entry)
    .memory(W.Load, address + 4)
    .set(entry)
    .get(Local.Fuel);
  if (!paid) code.get(entry).by(W.Shl, FUEL_SHIFT).op(W.ExtendU).op(W.Sub64);
  code
    .get(entry)
    .by(W.ShrU, Field.LabelShift)
    .by(W.And, (1 << Field.LabelBits) - 1);
  code.get(Local.Key).get(Local.Expected).get(Local.Depth);
  return code.get(entry).by(W.ShrU, Field.RegionShift).op(W.ReturnCallIndirect).op(Shape.Region).op(0).end();
}
