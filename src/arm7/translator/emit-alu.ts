/** The barrel shifter, the ALU and the multiplier. */

import { isArithmetic, shiftsOut, takesCarry } from '../effects.js';
import { type Instruction, isComparison, Op, Operand } from '../instruction.js';
import { Slot } from '../register-file.js';
import { multiplySteps } from '../timing.js';
import { type Code, W } from '../wasm/code.js';
import { type Fact, moved } from './facts.js';
import type { Frame } from './frame.js';
import { FUEL_SHIFT, Local } from './layout.js';

/** In the order of `Operand`, from LSL to ROR. */
const SHIFTS = [W.Shl, W.ShrU, W.ShrS, W.Rotr];

const LOGIC: Partial<Record<Op, W>> = {
  [Op.And]: W.And,
  [Op.Tst]: W.And,
  [Op.Bic]: W.And,
  [Op.Eor]: W.Xor,
  [Op.Teq]: W.Xor,
  [Op.Orr]: W.Or,
};

const isSum = (op: Op): boolean => op === Op.Add || op === Op.Adc || op === Op.Cmn;
const isReversed = (op: Op): boolean => op === Op.Rsb || op === Op.Rsc;

/** Shifts rm by `Local.Distance`, which may be 32 or more. */
function pushShifted(frame: Frame, { operand, rm }: Instruction): Code {
  const code = frame.push(rm);
  const shift = SHIFTS[operand - Operand.LslByRegister];
  if (shift === W.Rotr) return code.get(Local.Distance).op(shift);
  if (shift === W.ShrS)
    return code.get(Local.Distance).i32(31).get(Local.Distance).by(W.LtU, 32).op(W.Select).op(shift);
  return code.get(Local.Distance).op(shift).i32(0).get(Local.Distance).by(W.LtU, 32).op(W.Select);
}

export function pushOperand(frame: Frame, instruction: Instruction): Code {
  const { operand, rm, amount } = instruction;
  const { code } = frame;
  if (operand === Operand.Immediate) return code.i32(instruction.immediate);
  if (operand === Operand.Register) return frame.push(rm);
  if (operand === Operand.Rrx) {
    frame.flags.push(Slot.C).by(W.Shl, 31);
    return frame.push(rm).by(W.ShrU, 1).op(W.Or);
  }
  if (operand >= Operand.LslByRegister) {
    frame.push(instruction.rs).by(W.And, 0xff).set(Local.Distance);
    return pushShifted(frame, instruction);
  }
  if (amount === 32 && operand === Operand.Lsr) return code.i32(0);
  return frame.push(rm).by(SHIFTS[operand - Operand.Lsl], Math.min(amount, 31));
}

/** After `pushOperand`, for an instruction that `shiftsOut`. */
function pushShifterCarry(frame: Frame, instruction: Instruction): Code {
  const { operand, rm, amount } = instruction;
  const { code } = frame;
  if (operand === Operand.Immediate) return code.i32(instruction.immediate >>> 31);
  if (operand === Operand.Rrx) return frame.push(rm).by(W.And, 1);
  if (operand < Operand.Rrx) {
    return frame
      .push(rm)
      .by(W.ShrU, operand === Operand.Lsl ? 32 - amount : amount - 1)
      .by(W.And, 1);
  }
  // The last bit out is the one that is about to go after a shift by one less.
  code.get(Local.Distance).by(W.Sub, 1).set(Local.Distance);
  pushShifted(frame, instruction);
  if (operand === Operand.LslByRegister) code.by(W.ShrU, 31);
  else code.by(W.And, 1);
  return frame.flags.push(Slot.C).get(Local.Distance).by(W.GeS, 0).op(W.Select);
}

function pushLogic(frame: Frame, instruction: Instruction): void {
  const { op } = instruction;
  const code = pushOperand(frame, instruction);
  if (op === Op.Mvn || op === Op.Bic) code.by(W.Xor, -1);
  const combine = LOGIC[op];
  if (combine) frame.push(instruction.rn).op(combine);
  if (!instruction.setsFlags) return;
  if (shiftsOut(instruction)) {
    pushShifterCarry(frame, instruction);
    frame.flags.set(Slot.C);
  }
  code.tee(Local.Result);
  frame.flags.setResult();
}

/** Pushes the minuend, then the subtrahend. */
function pushOperands(frame: Frame, instruction: Instruction): Code {
  if (!isReversed(instruction.op)) frame.push(instruction.rn);
  const code = pushOperand(frame, instruction);
  return isReversed(instruction.op) ? frame.push(instruction.rn) : code;
}

function pushArithmetic(frame: Frame, instruction: Instruction): void {
  const { op, setsFlags } = instruction;
  const { flags } = frame;
  const code = pushOperands(frame, instruction);
  if (!takesCarry(op)) {
    if (setsFlags) {
      code.set(Local.Right).tee(Local.Left).get(Local.Right);
      flags.setPair(isSum(op));
    }
    code.op(isSum(op) ? W.Add : W.Sub);
    return;
  }
  const [left, right] = [Local.Value, Local.Operand];
  if (!isSum(op)) code.by(W.Xor, -1);
  if (!setsFlags) {
    code.op(W.Add);
    flags.push(Slot.C).op(W.Add);
    return;
  }
  code.set(right).tee(left).op(W.ExtendU).get(right).op(W.ExtendU).op(W.Add64);
  flags.push(Slot.C).op(W.ExtendU).op(W.Add64).tee(Local.Wide).op(W.Wrap).tee(Local.Result);
  code.get(Local.Wide).i64(32).op(W.ShrS64).op(W.Wrap);
  flags.set(Slot.C);
  code.get(left).get(Local.Result).op(W.Xor).get(right).get(Local.Result).op(W.Xor).op(W.And).by(W.ShrU, 31);
  flags.set(Slot.V);
  flags.setResult();
}

/** Pushes the result, and sets the flags. */
export function pushAlu(frame: Frame, instruction: Instruction): void {
  if (isArithmetic(instruction.op)) pushArithmetic(frame, instruction);
  else pushLogic(frame, instruction);
}

export function constantOperand(frame: Frame, { operand, immediate, rm, amount }: Instruction): number | undefined {
  if (operand === Operand.Immediate) return immediate;
  const value = operand <= Operand.Lsl ? frame.constant(rm) : undefined;
  return value === undefined || operand === Operand.Register ? value : value << amount;
}

/** What is known of the result. It follows the ways in which compilers make an address. */
function factOf(frame: Frame, instruction: Instruction): Fact | undefined {
  const { op, rn, rm, operand } = instruction;
  const right = constantOperand(frame, instruction);
  if (right === undefined) return op === Op.Mov && operand === Operand.Register ? frame.facts.of(rm) : undefined;
  if (op === Op.Mov || op === Op.Mvn) return op === Op.Mov ? right | 0 : ~right;
  if (op !== Op.Add && op !== Op.Sub) return undefined;
  return moved(frame.constant(rn) ?? frame.facts.of(rn), op === Op.Add ? right | 0 : -right | 0);
}

export function emitAlu(frame: Frame, instruction: Instruction): void {
  const fact = factOf(frame, instruction);
  pushAlu(frame, instruction);
  if (isComparison(instruction.op)) frame.code.set(Local.Value);
  else frame.set(instruction.rd, fact);
}

/** A CMP that counts only if `Local.Passes`, while the flags are those of another subtraction. */
export function emitConditionalCompare(frame: Frame, instruction: Instruction): void {
  const code = pushOperands(frame, instruction);
  for (const local of [Local.Right, Local.Left]) code.get(local).get(Local.Passes).op(W.Select).set(local);
  frame.flags.setPair(false);
}

export const MOST_MULTIPLY_STEPS = 4;

/** Returns the cycles of its steps, of which the code gives back any that it did not take. */
export function emitMultiply(frame: Frame, instruction: Instruction): number {
  const { rd, rn, rm, rs, signed, accumulates, setsFlags } = instruction;
  const { code, flags } = frame;
  const multiplier = frame.constant(rs);
  if (multiplier === undefined) {
    frame.push(rs);
    if (signed) frame.push(rs).by(W.ShrS, 31).op(W.Xor);
    code
      .by(W.Or, 1)
      .op(W.Clz)
      .by(W.And, 0b11000)
      .by(W.Shl, FUEL_SHIFT - 3);
    code.op(W.ExtendU).get(Local.Fuel).op(W.Add64).set(Local.Fuel);
  }
  if (instruction.op === Op.Multiply) {
    frame.push(rm);
    frame.push(rs).op(W.Mul);
    if (accumulates) frame.push(rn).op(W.Add);
    if (setsFlags) code.tee(Local.Result);
  } else {
    for (const factor of [rm, rs]) frame.push(factor).op(signed ? W.ExtendS : W.ExtendU);
    code.op(W.Mul64);
    if (accumulates) {
      frame.push(rd).op(W.ExtendU).i64(32).op(W.Shl64);
      frame.push(rn).op(W.ExtendU).op(W.Or64).op(W.Add64);
    }
    code.tee(Local.Wide).op(W.Wrap);
    frame.set(rn);
    code.get(Local.Wide).i64(32).op(W.ShrS64).op(W.Wrap);
    // One word with the sign of the product, which is zero only if that is.
    if (setsFlags)
      code.tee(Local.Value).get(Local.Value).get(Local.Wide).op(W.Wrap).by(W.Ne, 0).op(W.Or).set(Local.Result);
  }
  if (setsFlags) flags.setResult();
  frame.set(rd);
  return multiplier === undefined ? MOST_MULTIPLY_STEPS : multiplySteps(multiplier, signed);
}
