/** What generated code and the host agree on: keys, fuel, locals, and places in linear memory. */
import { Low } from '../low-memory.js';
import { type Code, Type, W } from '../wasm/code.js';
import type { Signature } from '../wasm/module.js';

/** An address of code as BX takes it: a signed word, with bit 0 set for Thumb. */
export type Key = number;

/** No code has this key, since ARM instructions are aligned. */
export const NO_KEY = 2;

export const sizeAt = (key: Key): number => 4 >> (key & 1);

/** Fuel is the slice's budget times this, plus the instructions that have run. One addition keeps both. */
export const FUEL_SHIFT = 24;
export const CYCLE = 2 ** FUEL_SHIFT;

/** Turns the fuel on the stack into the budget. */
export const pushBudget = (code: Code): Code => code.i64(FUEL_SHIFT).op(W.ShrS64).op(W.Wrap);

export const MAX_REGIONS = 1 << 13;
/** How many guest calls may be open as host calls. One more unwinds them all. */
export const MAX_DEPTH = 200;

/** Why translated code gave the core back. The pc says where. */
export enum Exit {
  /** Nothing is translated there. */
  Missing,
  /** The same, and the jump has yet to pay for filling the pipeline. */
  Unpaid,
  /** The code ahead may not fit in the slice. */
  Budget,
  /** The same, and no fine region has it. */
  Tail,
  /** The instruction does something that its translation does not cover. */
  Surprise,
}

/** The locals of a region's function. The first five are its parameters. */
export enum Local {
  Fuel,
  /** The block to go to. Zero is the first, and also means that control has arrived. */
  Label,
  Key,
  /** The key that the host caller waits for. */
  Expected,
  Depth,
  /** The only other one of 64 bits. */
  Wide,
  /** r0 to r14, and the flags, each at its slot of the register file. */
  Registers,
  /** The operands of the last sum or difference that set flags, and the last result that did. */
  Left = Registers + 21,
  Right,
  Result,
  Operand,
  Distance,
  Address,
  Offset,
  Value,
  Passes,
}

export enum Shape {
  Region,
  Stop,
  Step,
  Plain,
  Enter,
  Access,
  HostAccess,
  Status,
  HostStatus,
}

const { I32, I64 } = Type;
export const SIGNATURES: readonly Signature[] = [
  [[I64, I32, I32, I32, I32], [I64]],
  [[I64, I32, I32], [I64]],
  [[I64, I32], [I64]],
  [[], []],
  [[I32], [I32]],
  [
    [I64, I32, I32, I32],
    [I32, I64],
  ],
  [[I32, I32], [I32]],
  [[I64, I32, I32, I32], [I64]],
  [[I32, I32], []],
];

export const POLLED_REGISTERS = 6;

/** See forecast.ts. For a span of cycles from the origin, a register reads as the value plus the whole periods. */
export enum Polled {
  Address,
  /** Zero with no forecast. Negative if instead storing the value changes nothing. */
  Width,
  Value,
  Origin,
  Period,
  Span,
  Waits,
  Count,
}

/** The addresses of the flags that are not yet worked out: see flags.ts. `Sources` must follow `Right`. */
export enum Recipe {
  Right = 0,
  Sources = 4,
  Left = 8,
  Result = 12,
}

/** The translator's own words. */
export enum Word {
  /** Two words: the fuel at the start of a lap that may spin. See spins.ts. */
  LapFuel,
  /** The budget down to which all that the lap has polled reads the same. */
  Horizon = 2,
  /** How often laps have been skipped so. */
  Spins,
  Exit,
  /** Instructions that `state.instructions` does not yet have. */
  Executed,
  /** A copy of `state.requests`. */
  Requests,
  /** What the bus reads or writes. */
  Data,
  /** The end of the slice in the forecast's time, and its rows of `Polled`. */
  SliceEnd,
  Polled,
}

/** A `Word.Horizon` above every budget. */
export const NO_SKIPPING = 0x7fffffff;

/** Addresses in linear memory. Machines with the same layout share translations. */
export interface Layout {
  budget: number;
  marks: number;
  excuses: number;
  words: number;
  /** For each region, the depth below which it may be entered: zero while it is out of use. */
  gates: number;
  entries: number;
  fineEntries: number;
}

export const slotAddress = (slot: number): number => Low.Registers + 4 * slot;
export const wordAddress = (layout: Layout, word: Word): number => layout.words + 4 * word;
