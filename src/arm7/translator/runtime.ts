/** The few functions that all regions share. Only this module holds the table of regions, which V8 copies for each that does. */
import { Slot } from '../register-file.js';
import { Slots } from '../sites.js';
import { Code, Type, W } from '../wasm/code.js';
import { compileModule, type FunctionHead } from '../wasm/module.js';
import { emitSettle, SETTLED } from './flags.js';
import { emitForecast } from './forecast.js';
import {
  CYCLE,
  EntryField,
  Exit,
  FUEL_SHIFT,
  type Layout,
  Local,
  MAX_DEPTH,
  NO_KEY,
  Recipe,
  Shape,
  SIGNATURES,
  slotAddress,
  Word,
  wordAddress,
} from './layout.js';
import { HELPERS, Helper, SERVICES, Service } from './services.js';

/** What the runtime imports. */
export interface Host {
  interpret(): void;
  access(address: number, width: number): number;
}

/** The fuel that unwinds all host calls: no check of the budget passes with it. */
const STOPPED = -(2 ** 50);

const IMPORTS: readonly FunctionHead[] = [
  { name: 'interpret', signature: Shape.Plain },
  { name: 'access', signature: Shape.HostAccess },
];
const [INTERPRET, ACCESS] = [0, 1];
const own = (helper: Helper): number => IMPORTS.length + helper;
const JUMP = IMPORTS.length + HELPERS.length + Service.Jump;

// The parameters of `stop`, `step` and `access`, after the fuel.
const KEY = 1;
const REASON = 2;
const [ADDRESS, WIDTH] = [2, 3];

/** Leaves the whole state in memory, as the interpreter keeps it. */
function park(code: Code, layout: Layout): Code {
  const executed = wordAddress(layout, Word.Executed);
  code.i32(0).get(Local.Fuel).i64(FUEL_SHIFT).op(W.ShrS64).op(W.Wrap).memory(W.Store, layout.budget);
  code.i32(0).get(Local.Fuel).op(W.Wrap);
  code
    .by(W.And, CYCLE - 1)
    .loadAt(executed)
    .op(W.Add)
    .memory(W.Store, executed);
  code.i32(0).get(KEY).by(W.And, ~1).memory(W.Store, slotAddress(Slot.Pc));
  code.i32(0).get(KEY).by(W.And, 1).memory(W.Store, slotAddress(Slot.Thumb));
  return code.call(own(Helper.Settle));
}

const refuel = (code: Code, layout: Layout): Code =>
  code.loadAt(layout.budget).op(W.ExtendS).i64(FUEL_SHIFT).op(W.Shl64);

function stop(layout: Layout): Code {
  const code = new Code();
  code
    .get(Local.Fuel)
    .i64(STOPPED / 2)
    .op(W.LtS64)
    .op(W.Eqz)
    .if();
  park(code, layout).storeLocal(wordAddress(layout, Word.Exit), REASON).end();
  return code.i64(STOPPED);
}

function jump(layout: Layout, paid: boolean): Code {
  const code = new Code();
  const entry = Local.Label;
  // As `slotOf`, times the eight bytes of a slot.
  code.get(Local.Key).by(W.ShrU, 1).get(Local.Key).by(W.ShrU, Slots.Fold);
  code
    .by(W.And, Slots.Count >> 1)
    .op(W.Xor)
    .by(W.And, Slots.Count - 1)
    .by(W.Shl, 3)
    .tee(entry);
  // A key is kept as its difference from `NO_KEY`, so that an empty slot matches none.
  code.memory(W.Load, layout.entries).get(Local.Key).by(W.Xor, NO_KEY).op(W.Eq).if();
  code.get(Local.Depth).by(W.LtU, MAX_DEPTH).if();
  code
    .get(entry)
    .memory(W.Load, layout.entries + 4)
    .set(entry)
    .get(Local.Fuel);
  if (!paid) code.get(entry).by(W.Shl, FUEL_SHIFT).op(W.ExtendU).op(W.Sub64);
  code
    .get(entry)
    .by(W.ShrU, EntryField.LabelShift)
    .by(W.And, (1 << EntryField.LabelBits) - 1);
  code.get(Local.Key).get(Local.Expected).get(Local.Depth);
  code.get(entry).by(W.ShrU, EntryField.RegionShift).op(W.ReturnCallIndirect).op(Shape.Region).op(0).end().end();
  return code
    .get(Local.Fuel)
    .get(Local.Key)
    .i32(paid ? Exit.Missing : Exit.Unpaid)
    .tailCall(own(Helper.Stop));
}

function access(layout: Layout): Code {
  const code = emitForecast(new Code(), layout, ADDRESS, WIDTH, WIDTH + 1);
  return refuel(park(code, layout).get(ADDRESS).get(WIDTH).call(ACCESS), layout);
}

/** Runs from a key until something stops it, and gives the `Exit`. */
function enter(layout: Layout): Code {
  const code = new Code().storeConstant(Recipe.Sources, SETTLED);
  refuel(code, layout).i32(0).get(0).i32(NO_KEY).i32(0).call(JUMP);
  return code.loadAt(wordAddress(layout, Word.Exit)).op(W.Return);
}

export function compileRuntime(layout: Layout): WebAssembly.Module {
  const heads = [...HELPERS, ...SERVICES, { name: 'enter', signature: Shape.Enter }];
  const step = refuel(park(new Code(), layout).call(INTERPRET), layout);
  const helpers = [stop(layout), step, access(layout), emitSettle(new Code())];
  const codes = [...helpers, jump(layout, true), jump(layout, false), enter(layout)];
  const functions = heads.map((head, index) => ({ ...head, locals: [[3, Type.I32] as const], code: codes[index] }));
  return compileModule({ signatures: SIGNATURES, imports: IMPORTS, functions });
}
