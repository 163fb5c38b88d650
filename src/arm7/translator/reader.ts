/** Reads the guest's code, and says how each instruction is to be translated. */
import type { DecodeCache } from '../decode-cache.js';
import { isConditional, isTransfer, jumpsIndirectly, mayExit } from '../effects.js';
import { type Instruction, isComparison, Op, Operand, Reg } from '../instruction.js';
import { Site, type Sites } from '../sites.js';
import { Ending, type Step } from './blocks.js';
import { type Key, sizeAt } from './layout.js';
import { Guards, offsetIn, type Setting, windowAt } from './setting.js';

/** What an instruction reads as r15. */
export const pcAt = (key: Key): number => ((key & ~1) + 2 * sizeAt(key)) | 0;

export const literalAddressOf = ({ key, instruction }: Step): number => ((pcAt(key) & ~3) + instruction.immediate) | 0;

/** Rare instructions, and those that have been seen to need the bus or a hook. */
function needsInterpreter({ instruction, site, viaBus }: Step): boolean {
  const { op, rd, rn, rm, setsFlags } = instruction;
  if (mayExit(instruction) && !viaBus && site & (Site.Bus | Site.Odd | Site.ModeSwitch)) return true;
  if (op <= Op.Mvn) return setsFlags && !isComparison(op) && (rd === Reg.Pc || instruction.growsStack);
  if (isTransfer(op) && rn === Reg.Pc && instruction.writesBack) return true;
  switch (op) {
    case Op.Multiply:
    case Op.MultiplyLong:
      return rd === Reg.Pc || rn === Reg.Pc;
    case Op.Store:
    case Op.ReadStatus:
      return rd === Reg.Pc;
    case Op.LoadMultiple:
    case Op.StoreMultiple:
      if (setsFlags && (instruction.writesBack || jumpsIndirectly(instruction))) return true;
      return rn === Reg.Pc || (instruction.count === 16 && instruction.immediate === 1 << Reg.Pc);
    case Op.Swap:
      return rd === Reg.Pc || rn === Reg.Pc || rm === Reg.Pc;
    default:
      return op === Op.SoftwareInterrupt || op === Op.Undefined;
  }
}

/** Every interrupt runs a few of these, so their usual forms are not left to the interpreter. */
function endingOfRare({ instruction, site }: Step): Ending {
  const { op, rn, count, setsFlags, growsStack } = instruction;
  if (isConditional(instruction) || growsStack || site & (Site.Rom | Site.Bus | Site.Odd)) return Ending.Interpreted;
  if (op === Op.WriteStatus)
    return instruction.saved || instruction.mask === 0 ? Ending.Interpreted : Ending.ModeSwitch;
  const isPlain = op <= Op.Mvn || (op === Op.LoadMultiple && rn !== Reg.Pc && count < 16);
  return isPlain && setsFlags && jumpsIndirectly(instruction) ? Ending.ExceptionReturn : Ending.Interpreted;
}

const linksByHand = ({ op, rd, rm, operand }: Instruction): boolean =>
  op === Op.Mov && rd === Reg.Lr && rm === Reg.Pc && operand === Operand.Register;

/** `before` is the instruction that always runs just before it, if there is one. */
export function endingOf(step: Step, before: Step | undefined): { ending: Ending; target?: Key } {
  const { key, instruction } = step;
  const { op, immediate } = instruction;
  const relative = (pcAt(key) + immediate) | (key & 1) | 0;
  if (needsInterpreter(step)) return { ending: endingOfRare(step) };
  if (op === Op.Branch) return { ending: Ending.Branch, target: relative };
  if (op === Op.BranchLink) return { ending: Ending.Call, target: relative };
  if (op === Op.LinkSuffix) {
    if (before?.instruction.op !== Op.LinkPrefix) return { ending: Ending.IndirectCall };
    return { ending: Ending.Call, target: (pcAt(before.key) + before.instruction.immediate + immediate) | 1 };
  }
  if (op === Op.BranchExchange && instruction.rm === Reg.Pc) return { ending: Ending.Branch, target: pcAt(key) & ~3 };
  if (!jumpsIndirectly(instruction)) return { ending: Ending.Plain };
  return { ending: before && linksByHand(before.instruction) ? Ending.IndirectCall : Ending.Indirect };
}

/** Whether an indirect jump is one of the ways in which compilers end a function. */
export function looksLikeReturn({ op, rm, rn, operand }: Instruction, before: Instruction | undefined): boolean {
  if (op === Op.Load || op === Op.LoadMultiple) return rn === Reg.Sp;
  if (op !== Op.BranchExchange && (op !== Op.Mov || operand !== Operand.Register)) return false;
  return rm === Reg.Lr || (before?.op === Op.LoadMultiple && (before.immediate & (1 << rm)) !== 0);
}

export class Reader {
  constructor(
    readonly setting: Setting,
    readonly words: Int32Array,
    private readonly cache: DecodeCache,
    readonly sites: Sites,
    /** Whether the instruction at an address must be left out of every translation. */
    private readonly isBarred: (address: number) => boolean,
    /** Whether the words that code in RAM loads beside itself may be taken as constants. */
    private readonly trustsRam: boolean,
  ) {}

  stepAt(key: Key): Step | undefined {
    const address = key & ~1;
    const window = windowAt(this.setting, address);
    if (!window || this.isBarred(address)) return undefined;
    const instruction = this.cache.fetch(offsetIn(window, address), key & 1);
    const site = this.sites.at(address);
    const viaBus = (instruction.op === Op.Load || instruction.op === Op.Store) && (site & Site.NotPlain) === Site.Bus;
    const step: Step = { key, instruction, window, site, viaBus, literal: undefined };
    if (instruction.op === Op.LoadLiteral) step.literal = this.constantAt(literalAddressOf(step));
    return step;
  }

  private constantAt(address: number): number | undefined {
    const { setting } = this;
    const window = windowAt(setting, address);
    const mayChange = window === setting.ram && (!this.trustsRam || setting.guards === Guards.All);
    return !window || address & 3 || mayChange ? undefined : this.words[offsetIn(window, address) >> 2];
  }
}
