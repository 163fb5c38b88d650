/** One instruction, apart from where it sends control. */
import { Counter } from '../coverage.js';
import { isConditional, Mask } from '../effects.js';
import { isComparison, Op, Operand, Reg } from '../instruction.js';
import { Cycles } from '../timing.js';
import { W } from '../wasm/code.js';
import type { Step } from './blocks.js';
import { guardStack } from './emit-address.js';
import { emitAlu, emitConditionalCompare, emitMultiply, pushAlu } from './emit-alu.js';
import { emitReadStatus, emitWriteStatus } from './emit-status.js';
import { emitLiteral, emitSwap, emitTransfer } from './emit-transfer.js';
import type { Frame } from './frame.js';
import { Local, sizeAt } from './layout.js';
import { fetchWaits } from './plan.js';
import { literalAddressOf, pcAt } from './reader.js';
import { offsetIn } from './setting.js';

function emitCalculation(frame: Frame, step: Step): void {
  const { instruction } = step;
  if (instruction.growsStack) {
    pushAlu(frame, instruction);
    guardStack(frame, step);
  }
  emitAlu(frame, instruction);
}

/** Does what the instruction does if it passes, and returns its cycles. A new pc is left in `Local.Key`. */
export function emitEffect(frame: Frame, steps: readonly Step[], index: number): number {
  const step = steps[index];
  const { key, instruction } = step;
  const { op, cycles, immediate } = instruction;
  if (op <= Op.Mvn) emitCalculation(frame, step);
  switch (op) {
    case Op.Multiply:
    case Op.MultiplyLong:
      return cycles + emitMultiply(frame, instruction);
    case Op.Load:
    case Op.Store:
    case Op.LoadMultiple:
    case Op.StoreMultiple:
      return cycles + emitTransfer(frame, steps, index);
    case Op.Swap:
      emitSwap(frame, step);
      break;
    case Op.LoadLiteral:
      return cycles + emitLiteral(frame, step);
    case Op.LiteralAddress:
      frame.setConstant(instruction.rd, literalAddressOf(step));
      break;
    case Op.BranchExchange:
      frame.push(instruction.rm).set(Local.Key);
      break;
    case Op.LinkPrefix:
      frame.setConstant(Reg.Lr, frame.pc + immediate);
      break;
    case Op.LinkSuffix:
    case Op.BranchLink:
      if (op === Op.LinkSuffix) frame.push(Reg.Lr).by(W.Add, immediate).set(Local.Key);
      frame.setConstant(Reg.Lr, key + sizeAt(key));
      break;
    case Op.ReadStatus:
      emitReadStatus(frame, step);
      break;
    case Op.WriteStatus:
      emitWriteStatus(frame, step);
      break;
  }
  return cycles;
}

export function begin(frame: Frame, { key, instruction, viaBus }: Step): void {
  if (viaBus) {
    // A peripheral, and whatever listens to it, may look at the time and the registers.
    frame.flush();
    frame.loaded = 0;
  }
  // A shift by a register takes a cycle first, in which pc moves on.
  frame.pc = (pcAt(key) + (instruction.operand >= Operand.LslByRegister ? 4 : 0)) | 0;
}

export function retire(frame: Frame, step: Step, cycles: number): void {
  frame.retire(offsetIn(step.window, step.key & ~1), sizeAt(step.key), fetchWaits(step) + cycles);
}

/** Counts for coverage whether the condition in `Local.Passes` failed. */
export function countFailure(frame: Frame, step: Step): void {
  frame.count(offsetIn(step.window, step.key & ~1) + Counter.Failed, () => frame.code.get(Local.Passes).op(W.Eqz));
}

/** A condition that the host cannot predict costs more than a calculation that is thrown away. */
function emitConditional(frame: Frame, steps: readonly Step[], index: number): void {
  const { instruction } = steps[index];
  const { op, rd, cycles } = instruction;
  const { code } = frame;
  const isQuick = op <= Op.Mvn && !instruction.growsStack;
  if (isQuick && (!instruction.setsFlags || (op === Op.Cmp && frame.flags.areDifference))) {
    if (isComparison(op)) {
      emitConditionalCompare(frame, instruction);
    } else {
      pushAlu(frame, instruction);
      frame.push(rd).get(Local.Passes).op(W.Select);
      frame.set(rd);
    }
    if (cycles > Cycles.Fetch) frame.chargeIf(Local.Passes, cycles - Cycles.Fetch);
    return;
  }
  const writes = instruction.writes;
  frame.load(writes);
  code.get(Local.Passes).if();
  const passed = frame.fork();
  passed.charge(emitEffect(passed, steps, index) - Cycles.Fetch);
  passed.load(writes & Mask.Flags);
  code.end();
  frame.touch(writes);
}

/** An instruction after which the next one follows. */
export function emitStep(frame: Frame, steps: readonly Step[], index: number): void {
  const step = steps[index];
  begin(frame, step);
  if (isConditional(step.instruction)) {
    frame.flags.pushCondition(step.instruction.condition).set(Local.Passes);
    emitConditional(frame, steps, index);
    countFailure(frame, step);
    retire(frame, step, Cycles.Fetch);
  } else {
    retire(frame, step, emitEffect(frame, steps, index));
  }
}
