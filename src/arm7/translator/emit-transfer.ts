/** Loads and stores, once their bytes are found. */
import { isBlock, isStore } from '../effects.js';
import { type Instruction, lowest, Reg } from '../instruction.js';
import { userSlot } from '../register-file.js';
import { W } from '../wasm/code.js';
import type { Step } from './blocks.js';
import { locate, locateConstant, locateInRam, mayBeUnaligned, strideOf } from './emit-address.js';
import { guardUserBank } from './emit-status.js';
import type { Frame } from './frame.js';
import { Local, sizeAt, slotAddress } from './layout.js';
import { literalAddressOf } from './reader.js';
import { windowAt } from './setting.js';

const LOADS = { 1: [W.Load8U, W.Load8S], 2: [W.Load16U, W.Load16S], 4: [W.Load, W.Load] };
const STORES = { 1: W.Store8, 2: W.Store16, 4: W.Store };

/** With ^ and no pc to load, a block transfer reaches the sp and lr of User mode. */
const usesUserBank = ({ op, setsFlags, immediate }: Instruction): boolean =>
  isBlock(op) && setsFlags && (isStore(op) || immediate >> Reg.Pc === 0);

const isBanked = (register: number): boolean => register === Reg.Sp || register === Reg.Lr;

function writeBack(frame: Frame, instruction: Instruction): void {
  if (!instruction.writesBack) return;
  const stride = strideOf(instruction);
  if (stride !== undefined) {
    frame.move(instruction.rn, stride);
  } else {
    frame.code.get(Local.Operand);
    frame.set(instruction.rn);
  }
}

/** Returns the wait states that are not yet charged. */
export function emitTransfer(frame: Frame, steps: readonly Step[], index: number): number {
  const step = steps[index];
  const { key, instruction } = step;
  const { op, width, signed } = instruction;
  const { code } = frame;
  const userBank = usesUserBank(instruction);
  if (userBank) guardUserBank(frame, step);
  const { offset, waits } = locate(frame, steps, index);
  // A load into the base wins over write-back, and a base that is not the first to be stored has been written back.
  if (!isStore(op)) writeBack(frame, instruction);
  const list = isBlock(op) ? instruction.immediate : 1 << instruction.rd;
  for (let rest = list, at = offset; rest !== 0; rest &= rest - 1, at += 4) {
    const register = lowest(rest);
    if (userBank && isBanked(register)) {
      const slot = slotAddress(userSlot(register));
      if (isStore(op)) code.get(Local.Offset).loadAt(slot).memory(W.Store, at);
      else code.i32(0).get(Local.Offset).memory(W.Load, at).memory(W.Store, slot);
    } else if (isStore(op)) {
      code.get(Local.Offset);
      (register === Reg.Pc ? code.i32(frame.pc + sizeAt(key)) : frame.push(register)).memory(STORES[width], at);
      if (rest === list) writeBack(frame, instruction);
    } else {
      code.get(Local.Offset).memory(LOADS[width][+signed], at);
      // LDRSH from an odd address is LDRSB of the upper byte.
      if (mayBeUnaligned(step)) code.get(Local.Value).op(signed ? W.ShrS : W.Rotr);
      frame.set(register);
    }
  }
  return waits;
}

/** Returns the wait states. */
export function emitLiteral(frame: Frame, step: Step): number {
  const { setting } = frame;
  const { instruction, literal } = step;
  const address = literalAddressOf(step);
  if (literal !== undefined) {
    frame.setConstant(instruction.rd, literal);
    return windowAt(setting, address) === setting.rom ? setting.rom.waits.data : 0;
  }
  const { offset, waits } = locateConstant(frame, step, address);
  frame.code.get(Local.Offset).memory(W.Load, offset);
  frame.set(instruction.rd);
  return waits;
}

export function emitSwap(frame: Frame, step: Step): void {
  const { rd, rn, rm, width } = step.instruction;
  const { code, setting } = frame;
  frame.push(rn);
  locateInRam(frame, step);
  code.get(Local.Offset).memory(LOADS[width][0], setting.ram.offset).get(Local.Offset);
  frame.push(rm).memory(STORES[width], setting.ram.offset);
  frame.set(rd);
}
