/** What an instruction reads and writes, as masks: bits 0 to 14 for the registers, then the flags. */
import { Condition, type Instruction, isComparison, Op, Operand, Reg } from './instruction.js';

export enum Mask {
  Registers = 0x7fff,
  NZ = 1 << 16,
  C = 1 << 17,
  V = 1 << 18,
  Flags = NZ | C | V,
  All = Registers | Flags,
}

/** By pair of conditions: EQ, CS, MI, VS, HI, GE, GT, AL. */
const CONDITION_READS = [Mask.NZ, Mask.C, Mask.NZ, Mask.V, Mask.NZ | Mask.C, Mask.NZ | Mask.V, Mask.NZ | Mask.V, 0];

export const isArithmetic = (op: Op): boolean => (op >= Op.Sub && op <= Op.Rsc) || op === Op.Cmp || op === Op.Cmn;
export const takesCarry = (op: Op): boolean => op >= Op.Adc && op <= Op.Rsc;
export const isConditional = (instruction: Instruction): boolean => instruction.condition !== Condition.Always;

/** Whether the shifter of a logical instruction may change the carry. */
export const shiftsOut = ({ operand, amount }: Instruction): boolean => operand >= Operand.Rrx || amount !== 0;

function operandReads({ operand, rm, rs }: Instruction): number {
  if (operand === Operand.Immediate) return 0;
  return (1 << rm) | (operand >= Operand.LslByRegister ? 1 << rs : 0) | (operand === Operand.Rrx ? Mask.C : 0);
}

function ownReads(instruction: Instruction): number {
  const { op, rd, rn, rm, rs, accumulates } = instruction;
  if (op <= Op.Mvn) {
    const keepsCarry = instruction.setsFlags && !isArithmetic(op) && instruction.operand >= Operand.LslByRegister;
    const left = op === Op.Mov || op === Op.Mvn ? 0 : 1 << rn;
    return left | operandReads(instruction) | (takesCarry(op) || keepsCarry ? Mask.C : 0);
  }
  switch (op) {
    case Op.Multiply:
      return (1 << rm) | (1 << rs) | (accumulates ? 1 << rn : 0);
    case Op.MultiplyLong:
      return (1 << rm) | (1 << rs) | (accumulates ? (1 << rn) | (1 << rd) : 0);
    case Op.Load:
      return (1 << rn) | operandReads(instruction);
    case Op.Store:
      return (1 << rn) | (1 << rd) | operandReads(instruction);
    case Op.LoadMultiple:
      return 1 << rn;
    case Op.StoreMultiple:
      return (1 << rn) | instruction.immediate;
    case Op.Swap:
      return (1 << rn) | (1 << rm);
    case Op.BranchExchange:
      return 1 << rm;
    case Op.LinkSuffix:
      return 1 << Reg.Lr;
    case Op.ReadStatus:
      return instruction.saved ? 0 : Mask.Flags;
    case Op.WriteStatus:
      return operandReads(instruction);
    default:
      return 0;
  }
}

function ownWrites(instruction: Instruction): number {
  const { op, rd, rn, setsFlags } = instruction;
  const base = instruction.writesBack ? 1 << rn : 0;
  if (op <= Op.Mvn) {
    const flags = isArithmetic(op) ? Mask.Flags : Mask.NZ | (shiftsOut(instruction) ? Mask.C : 0);
    return (isComparison(op) ? 0 : 1 << rd) | (setsFlags ? flags : 0);
  }
  switch (op) {
    case Op.Multiply:
    case Op.MultiplyLong:
      return (1 << rd) | (op === Op.MultiplyLong ? 1 << rn : 0) | (setsFlags ? Mask.NZ : 0);
    case Op.Load:
    case Op.LoadLiteral:
    case Op.LiteralAddress:
    case Op.Swap:
    case Op.ReadStatus:
      return (1 << rd) | base;
    case Op.Store:
    case Op.StoreMultiple:
      return base;
    case Op.LoadMultiple:
      return instruction.immediate | base;
    case Op.BranchLink:
    case Op.LinkPrefix:
    case Op.LinkSuffix:
      return 1 << Reg.Lr;
    case Op.WriteStatus:
      return !instruction.saved && instruction.mask >>> 28 !== 0 ? Mask.Flags : 0;
    default:
      return 0;
  }
}

export const writesOf = (instruction: Instruction): number => ownWrites(instruction) & Mask.All;

/** What a conditional instruction may leave unchanged counts as read. */
export function readsOf(instruction: Instruction): number {
  const kept = isConditional(instruction) ? ownWrites(instruction) : 0;
  return (ownReads(instruction) | CONDITION_READS[instruction.condition >> 1] | kept) & Mask.All;
}

/** Whether it takes the pc from a register or from memory. */
export function jumpsIndirectly(instruction: Instruction): boolean {
  return instruction.op === Op.BranchExchange || (ownWrites(instruction) & (1 << Reg.Pc)) !== 0;
}

export const isStore = (op: Op): boolean => op === Op.Store || op === Op.StoreMultiple;

export const isBlock = (op: Op): boolean => op === Op.LoadMultiple || op === Op.StoreMultiple;

export const isTransfer = (op: Op): boolean => op === Op.Load || op === Op.Store || isBlock(op);

/** Whether its translation may hand it to the interpreter, which needs the whole state from before it. */
export const mayExit = ({ op, growsStack }: Instruction): boolean =>
  isTransfer(op) || growsStack || op >= Op.ReadStatus || op === Op.LoadLiteral || op === Op.Swap;
