/** The few functions that all regions share. Only this module holds the table of regions, which V8 copies for each that does. */
import { Slot } from '../register-file.js';
import { Code, Type, W } from '../wasm/code.js';
import { compileModule, type FunctionHead } from '../wasm/module.js';
import { emitLookup } from './entry-table.js';
import { emitSettle, SETTLED } from './flags.js';
import { emitForecast } from './forecast.js';
import {
  CYCLE,
  Exit,
  FUEL_SHIFT,
  type Layout,
  Local,
  MAX_DEPTH,
  NO_KEY,
  pushBudget,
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
  status(value: number, mask: number): void;
}

/** The fuel that unwinds all host calls: no check of the budget passes with it. */
const STOPPED = -(2 ** 50);

const IMPORTS: readonly FunctionHead[] = [
  { name: 'interpret', signature: Shape.Plain },
  { name: 'access', signature: Shape.HostAccess },
  { name: 'status', signature: Shape.HostStatus },
];
const [INTERPRET, ACCESS, STATUS] = [0, 1, 2];
const own = (helper: Helper): number => IMPORTS.length + helper;
const RESUME = IMPORTS.length + HELPERS.length + Service.Resume;
const FINISH = IMPORTS.length + HELPERS.length + SERVICES.length;

// The parameters of `stop`, `step`, `access` and `status`, after the fuel.
const KEY = 1;
const REASON = 2;
const [ADDRESS, WIDTH] = [2, 3];
const [VALUE, MASK] = [2, 3];

/** Leaves the whole state in memory, as the interpreter keeps it. */
function park(code: Code, layout: Layout): Code {
  const executed = wordAddress(layout, Word.Executed);
  pushBudget(code.i32(0).get(Local.Fuel)).memory(W.Store, layout.budget);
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
  code.get(Local.Fuel).i64(CYCLE).op(W.LtS64).op(W.Eqz).get(REASON).by(W.Eq, Exit.Budget).op(W.And).if();
  // The open calls are not known here. At this depth no more can be added to them.
  code
    .get(Local.Fuel)
    .i32(0)
    .get(KEY)
    .i32(NO_KEY)
    .i32(MAX_DEPTH - 1)
    .tailCall(FINISH)
    .end();
  code
    .get(Local.Fuel)
    .i64(STOPPED / 2)
    .op(W.LtS64)
    .op(W.Eqz)
    .if();
  park(code, layout).storeLocal(wordAddress(layout, Word.Exit), REASON).end();
  return code.i64(STOPPED);
}

/** Goes on in the first of the tables that has the key. */
function goOn(tables: readonly number[], otherwise: Exit): Code {
  const code = new Code().get(Local.Depth).by(W.LtU, MAX_DEPTH).if();
  for (const table of tables) emitLookup(code, table, otherwise !== Exit.Unpaid);
  return code.end().get(Local.Fuel).get(Local.Key).i32(otherwise).tailCall(own(Helper.Stop));
}

function access(layout: Layout): Code {
  const code = emitForecast(new Code(), layout, ADDRESS, WIDTH);
  return refuel(park(code, layout).get(ADDRESS).get(WIDTH).call(ACCESS), layout);
}

function status(layout: Layout): Code {
  return refuel(park(new Code(), layout).get(VALUE).get(MASK).call(STATUS), layout);
}

/** Runs from a key until something stops it, and gives the `Exit`. */
function enter(layout: Layout): Code {
  const code = new Code().storeConstant(Recipe.Sources, SETTLED);
  refuel(code, layout).i32(0).get(0).i32(NO_KEY).i32(0).call(RESUME);
  return code.loadAt(wordAddress(layout, Word.Exit)).op(W.Return);
}

export function compileRuntime(layout: Layout): WebAssembly.Module {
  const heads = [
    ...HELPERS,
    ...SERVICES,
    { name: '', signature: Shape.Region },
    { name: 'enter', signature: Shape.Enter },
  ];
  const step = refuel(park(new Code(), layout).call(INTERPRET), layout);
  const helpers = [stop(layout), step, access(layout), status(layout), emitSettle(new Code())];
  const { entries, fineEntries } = layout;
  const services = [
    goOn([entries], Exit.Missing),
    goOn([entries], Exit.Unpaid),
    goOn([entries, fineEntries], Exit.Missing),
  ];
  const codes = [...helpers, ...services, goOn([fineEntries], Exit.Tail), enter(layout)];
  const functions = heads.map((head, index) => ({ ...head, locals: [[3, Type.I32] as const], code: codes[index] }));
  return compileModule({ signatures: SIGNATURES, imports: IMPORTS, functions });
}
