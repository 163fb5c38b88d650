/** The instructions that change the mode. The host does that part, since others listen to it. */
import { Psr } from '../register-file.js';
import { W } from '../wasm/code.js';
import type { Step } from './blocks.js';
import { pushOperand } from './emit-alu.js';
import { begin, emitEffect, retire } from './emit-step.js';
import type { Frame } from './frame.js';
import { Exit, Local } from './layout.js';
import { callHelper, Helper } from './services.js';

function callHost(frame: Frame, step: Step, value: Local, mask: number): void {
  frame.flush();
  callHelper(frame.code.get(Local.Fuel).i32(step.key).get(value).i32(mask), Helper.Status).set(Local.Fuel);
  frame.forget();
}

export function emitModeSwitch(frame: Frame, step: Step): void {
  const { key, instruction } = step;
  begin(frame, step);
  pushOperand(frame, instruction)
    .tee(Local.Value)
    .by(W.And, instruction.mask & Psr.Thumb);
  frame.exitIf(key, Exit.Surprise);
  callHost(frame, step, Local.Value, instruction.mask);
  retire(frame, step, instruction.cycles);
}

/** Leaves the pc in memory, and everything paid. */
export function emitExceptionReturn(frame: Frame, steps: readonly Step[]): void {
  const step = steps[steps.length - 1];
  begin(frame, step);
  const cycles = emitEffect(frame, steps, steps.length - 1);
  callHost(frame, step, Local.Key, 0);
  retire(frame, step, cycles);
  frame.pay();
}
