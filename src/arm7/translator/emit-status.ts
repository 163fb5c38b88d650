/** MRS and MSR, as far as they neither change the mode nor let an interrupt in. */
import { BANK_OF_MODE, BANK_WORDS, FIQ_BANK, Mode, Psr, Slot, USER_SPSR_SLOT } from '../register-file.js';
import { type Code, W } from '../wasm/code.js';
import type { Step } from './blocks.js';
import { pushOperand } from './emit-alu.js';
import type { Frame } from './frame.js';
import { Exit, Local, slotAddress, Word, wordAddress } from './layout.js';

/** From bit 31 down. */
const FLAGS = [Slot.N, Slot.Z, Slot.C, Slot.V];

/** Four bits for each mode. */
const PACKED_BANKS = BANK_OF_MODE.subarray(Mode.User).reduceRight((packed, bank) => packed * 16 + bank, 0);

function pushBank(code: Code): Code {
  // A shift takes its distance modulo 64, which leaves the low four bits of the mode.
  code.i64(PACKED_BANKS).loadAt(slotAddress(Slot.Control)).by(W.Shl, 2).op(W.ExtendU).op(W.ShrS64);
  return code.op(W.Wrap).by(W.And, 15);
}

/** Exits unless the present mode has an sp and lr of its own, and shares the rest with User mode. */
export function guardUserBank(frame: Frame, { key }: Step): void {
  pushBank(frame.code).by(W.LtU, FIQ_BANK + 1);
  frame.exitIf(key, Exit.Surprise);
}

/** Sets `Local.Offset` so that the SPSR is at the returned offset from it. */
function locateSpsr(frame: Frame, { key }: Step): number {
  pushBank(frame.code)
    .by(W.Mul, 4 * BANK_WORDS)
    .tee(Local.Offset)
    .op(W.Eqz);
  frame.exitIf(key, Exit.Surprise);
  return slotAddress(USER_SPSR_SLOT);
}

export function emitReadStatus(frame: Frame, step: Step): void {
  const { code } = frame;
  if (step.instruction.saved) {
    const spsr = locateSpsr(frame, step);
    code.get(Local.Offset).memory(W.Load, spsr);
  } else {
    code.loadAt(slotAddress(Slot.Control));
    for (const [index, flag] of FLAGS.entries())
      frame.flags
        .push(flag)
        .by(W.Shl, 31 - index)
        .op(W.Or);
  }
  frame.set(step.instruction.rd);
}

export function emitWriteStatus(frame: Frame, step: Step): void {
  const { code, setting } = frame;
  const { saved, mask } = step.instruction;
  pushOperand(frame, step.instruction).set(Local.Value);
  if (saved) {
    const spsr = locateSpsr(frame, step);
    code.get(Local.Offset).get(Local.Offset).memory(W.Load, spsr).by(W.And, ~mask);
    code.get(Local.Value).by(W.And, mask).op(W.Or).memory(W.Store, spsr);
    return;
  }
  if (mask & Psr.Mode) {
    const control = slotAddress(Slot.Control);
    const modeBits = Psr.Mode & ~Mode.User;
    code.get(Local.Value).by(W.And, Psr.Thumb);
    frame.exitIf(step.key, Exit.Surprise);
    code.loadAt(control).get(Local.Value).op(W.Xor).by(W.And, modeBits);
    code.get(Local.Value).by(W.And, modeBits).op(W.Eqz).op(W.Or);
    code.get(Local.Value).by(W.Xor, -1).loadAt(wordAddress(setting.layout, Word.Requests)).op(W.And).op(W.Or);
    frame.exitIf(step.key, Exit.Surprise);
    code
      .i32(0)
      .get(Local.Value)
      .by(W.And, 0xff & ~Psr.Thumb)
      .by(W.Or, Mode.User)
      .memory(W.Store, control);
  }
  if (mask >>> 28 === 0) return;
  for (const [index, flag] of FLAGS.entries()) {
    code
      .get(Local.Value)
      .by(W.ShrU, 31 - index)
      .by(W.And, 1);
    frame.flags.set(flag);
  }
}
