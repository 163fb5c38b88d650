/**
 * The runtime's functions, as a module of regions reaches them. For each signature that a module imports, V8 compiles a
 * wrapper at once, which takes longer than translating. So the services that are unlike a region come through a table.
 */
import { Code, W } from '../wasm/code.js';
import type { FunctionBody, FunctionHead } from '../wasm/module.js';
import { Local, Shape } from './layout.js';

/** The first functions of every module. */
export enum Service {
  /** Goes on at a key, in whichever region has it. */
  Jump,
  /** The same, and pays for filling the pipeline there. */
  Leap,
  /** As `Jump`, but a fine region will do. */
  Resume,
}

export const SERVICES: readonly FunctionHead[] = [
  { name: 'jump', signature: Shape.Region },
  { name: 'leap', signature: Shape.Region },
  { name: 'resume', signature: Shape.Region },
];

/** The slots of the table. */
export enum Helper {
  /** Gives the core back to the host, at a key and for a reason. */
  Stop,
  /** Has the interpreter run the one instruction at a key. */
  Step,
  /** Has the bus do an access of some width, which is negative for a store. Gives whether the host declined. */
  Access,
  /** Has the host write some bits of the CPSR; or with none, return from an exception to the value. */
  Status,
  /** Works out the four flags in memory. */
  Settle,
}

export const HELPERS: readonly FunctionHead[] = [
  { name: 'stop', signature: Shape.Stop },
  { name: 'step', signature: Shape.Step },
  { name: 'access', signature: Shape.Access },
  { name: 'status', signature: Shape.Status },
  { name: 'settle', signature: Shape.Plain },
];

export const callHelper = (code: Code, helper: Helper, op = W.CallIndirect): Code =>
  code.i32(helper).op(op).op(HELPERS[helper].signature).op(0);

/** Exits are many, and a jump to this is less code than a call through the table. */
export const STOP_STUB: FunctionBody = {
  name: '',
  signature: Shape.Stop,
  locals: [],
  code: callHelper(new Code().get(Local.Fuel).get(1).get(2), Helper.Stop, W.ReturnCallIndirect),
};
