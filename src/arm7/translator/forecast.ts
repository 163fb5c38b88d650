/**
 * Registers that are read again and again are answered by the runtime alone, from their outlooks. That is what makes
 * short waits quick, such as the microseconds between two edges of a pin, and loops that poll while they work.
 */
import { NEVER } from '../../sim/scheduler.js';
import type { Width } from '../bus.js';
import type { Core } from '../core.js';
import { lowest } from '../instruction.js';
import { type Code, W } from '../wasm/code.js';
import {
  FUEL_SHIFT,
  type Layout,
  Local,
  NO_SKIPPING,
  POLLED_REGISTERS,
  Polled,
  pushBudget,
  Word,
  wordAddress,
} from './layout.js';

/** In cycles. It outlasts every slice. */
const LONGEST = 1 << 29;
/** It is in RAM or ROM, or else aborts. */
const NO_REGISTER = 0;

const rowOf = (slot: number): number => Word.Polled + slot * Polled.Count;

/** What a store's row has for an address, so that a register can be read, and written with several values. */
const keyOfStore = (address: number, value: number): number => address ^ ~value;

/** The start of `access`, which returns if the forecast has the answer. The locals after `width` are free. */
export function emitForecast(code: Code, layout: Layout, address: number, width: number): Code {
  const [row, time, counts] = [width + 1, width + 2, width + 3];
  const [data, horizon] = [Word.Data, Word.Horizon].map((word) => wordAddress(layout, word));
  const field = (which: Polled): Code => code.get(row).memory(W.Load, layout.words + 4 * which);
  const finish = (): Code => {
    code.i32(0).get(Local.Fuel);
    return field(Polled.Waits).by(W.Shl, FUEL_SHIFT).op(W.ExtendU).op(W.Sub64).op(W.Return);
  };
  const keep = (pick: W): Code => code.tee(counts).get(time).get(counts).get(time).op(pick).op(W.Select);

  const key = time;
  code.loadAt(data).by(W.Xor, -1).get(width).by(W.ShrS, 31).op(W.And).get(address).op(W.Xor).set(key);
  const unknown = code.open(W.Block);
  const found = code.open(W.Block);
  for (let slot = 0; slot < POLLED_REGISTERS; slot++) {
    code.i32(4 * rowOf(slot)).set(row);
    field(Polled.Address).get(key).op(W.Eq).br(found, W.BrIf);
  }
  code.br(unknown).end();
  field(Polled.Width).get(width).op(W.Ne).br(unknown, W.BrIf);
  code.get(width).by(W.LtS, 0).if();
  field(Polled.Value).loadAt(data).op(W.Ne).br(unknown, W.BrIf);
  finish().end();

  pushBudget(code.loadAt(wordAddress(layout, Word.SliceEnd)).get(Local.Fuel)).op(W.Sub);
  field(Polled.Origin).op(W.Sub).tee(time);
  field(Polled.Span).op(W.GeU).br(unknown, W.BrIf).get(time);
  field(Polled.Period).op(W.GeU).if().get(time);
  field(Polled.Period).op(W.DivU).set(counts).end().i32(0).get(counts);
  field(Polled.Value).op(W.Add).memory(W.Store, data);

  // The value lasts to the next count or the end of the span. The horizon moves up to the budget that is left then.
  code.loadAt(horizon).by(W.Ne, NO_SKIPPING).if().i32(0).loadAt(wordAddress(layout, Word.SliceEnd));
  field(Polled.Origin).op(W.Sub);
  field(Polled.Span).set(time).get(counts).by(W.Add, 1);
  field(Polled.Period).op(W.Mul);
  keep(W.LtU).op(W.Sub).loadAt(horizon).set(time);
  keep(W.GtS).memory(W.Store, horizon).end();
  return finish().end();
}

export class Forecast {
  /** The cycle from which the times in memory count. */
  private epoch = 0;
  /** Masks of slots: those with a register, and of them, those with a forecast and those with that of a counter. */
  private taken = 0;
  private foretold = 0;
  private counting = 0;
  private lastSlot = 0;

  constructor(
    private readonly core: Core,
    private readonly words: Int32Array,
  ) {}

  drop(): void {
    this.release(this.taken);
  }

  /** Writes through the bus. Between polls, a store that changes nothing is remembered as such. */
  write(address: number, width: Width, value: number, waits: number): boolean {
    const { bus } = this.core;
    const isIgnored = this.taken !== this.counting && width === 4 && bus.ignores?.(address, value) === true;
    const done = bus.write(address, width, value);
    if (isIgnored) this.ignore(address, value, waits);
    else this.release(this.counting !== 0 && bus.leavesCounters?.(address) ? this.taken & ~this.counting : this.taken);
    if (this.foretold !== 0) this.followSlice();
    return done;
  }

  /** Reads through the bus. The second read of a register with no store between them begins its forecast, or if it `spins`, the first. */
  read(address: number, width: Width, waits: number, spins: boolean): number | undefined {
    const { words } = this;
    let slot = this.find(address);
    if (slot < 0 && spins) slot = this.take(address);
    const isSteady = slot >= 0 && this.foretell(slot, address, width);
    const value = this.core.bus.read(address, width);
    if (value === undefined) {
      this.drop();
      return undefined;
    }
    if (isSteady) {
      words[rowOf(slot) + Polled.Value] = value;
      words[rowOf(slot) + Polled.Waits] = waits;
    } else {
      // The read may have changed something, though not a counter.
      this.release(this.foretold & ~this.counting);
      if (slot < 0) this.take(address);
    }
    if (this.foretold !== 0) this.followSlice();
    return value;
  }

  private ignore(address: number, value: number, waits: number): void {
    const { words } = this;
    const slot = this.take(keyOfStore(address, value));
    this.begin(slot, -4);
    words[rowOf(slot) + Polled.Value] = value;
    words[rowOf(slot) + Polled.Waits] = waits;
  }

  private begin(slot: number, signedWidth: number): void {
    if (this.foretold === 0) this.epoch = this.core.scheduler.now;
    this.foretold |= 1 << slot;
    this.words[rowOf(slot) + Polled.Width] = signedWidth;
  }

  private find(address: number): number {
    for (let rest = this.taken; rest !== 0; rest &= rest - 1) {
      if (this.words[rowOf(lowest(rest)) + Polled.Address] === address) return lowest(rest);
    }
    return -1;
  }

  private take(address: number): number {
    let slot = lowest(~this.taken);
    if (slot === POLLED_REGISTERS) {
      slot = this.lastSlot = (this.lastSlot + 1) % POLLED_REGISTERS;
      this.release(1 << slot);
    }
    this.taken |= 1 << slot;
    this.words[rowOf(slot) + Polled.Address] = address;
    return slot;
  }

  private release(slots: number): void {
    if (slots === 0) return;
    for (let rest = slots; rest !== 0; rest &= rest - 1) {
      this.words[rowOf(lowest(rest)) + Polled.Address] = NO_REGISTER;
      this.words[rowOf(lowest(rest)) + Polled.Width] = 0;
    }
    this.taken &= ~slots;
    this.foretold &= ~slots;
    this.counting &= ~slots;
  }

  /** Before a read. Returns whether it will change nothing. */
  private foretell(slot: number, address: number, width: Width): boolean {
    const { words } = this;
    const { now } = this.core.scheduler;
    const outlook = this.core.bus.outlook?.(address & ~3);
    if (!outlook || outlook.steadyUntil <= now) return false;
    const { steadyUntil, cyclesPerCount = LONGEST, countsUntil = NEVER } = outlook;
    const counts =
      width === 4 && cyclesPerCount < LONGEST && steadyUntil - now <= cyclesPerCount && countsUntil > steadyUntil;
    const origin = counts ? steadyUntil - cyclesPerCount : now;
    this.begin(slot, width);
    const row = rowOf(slot);
    words[row + Polled.Origin] = origin - this.epoch;
    words[row + Polled.Period] = counts ? cyclesPerCount : LONGEST;
    words[row + Polled.Span] = Math.min(counts ? countsUntil : steadyUntil, now + LONGEST) - origin;
    this.counting = counts ? this.counting | (1 << slot) : this.counting & ~(1 << slot);
    return true;
  }

  /** An access may have moved the end of the slice, from which translated code tells the time. */
  private followSlice(): void {
    this.words[Word.SliceEnd] = this.core.scheduler.sliceEnd - this.epoch;
  }
}
