import type { Notice } from '../sim/simulation.js';
import { literalAddress } from './addressing.js';
import { calculate, multiply } from './alu.js';
import { contains, type MemoryWindow } from './bus.js';
import { conditionPasses } from './conditions.js';
import type { Core } from './core.js';
import { DataPort } from './data-port.js';
import type { Trap } from './debug-unit.js';
import { DecodeCache } from './decode-cache.js';
import { EXCEPTIONS } from './exceptions.js';
import { type FastPath, fastPathOf } from './fast-path.js';
import { Condition, type Instruction, isComparison, Op, Operand, Reg } from './instruction.js';
import { ignoredControlWrite, missingSpsr, missingUserBank } from './notices.js';
import { Mode, Psr, Slot } from './register-file.js';
import { operandCarry, operandValue } from './shifter.js';
import { Site } from './sites.js';
import { Cycles, isNearBranch, refillCycles } from './timing.js';
import { load, loadMultiple, store, storeMultiple, swap } from './transfers.js';

/** Where control goes after an instruction. */
enum Flow {
  Next,
  /** To the address in word 15. */
  Jump,
  /** The same, after copying the SPSR to the CPSR. */
  Return,
  SoftwareInterrupt,
  Undefined,
}

/** How far a run goes at most. */
export enum Extent {
  Instruction,
  /** Up to and including the next jump. */
  Straight,
  Slice,
}

/** The specification of the core: one instruction at a time, as the data sheet tells it. */
export class Interpreter {
  private readonly port: DataPort;
  readonly cache: DecodeCache;
  private readonly fastPath: FastPath;

  constructor(
    private readonly core: Core,
    memory: WebAssembly.Memory,
  ) {
    this.port = new DataPort(memory, core);
    this.cache = new DecodeCache(this.port.words);
    this.fastPath = fastPathOf(core, this.port, this.cache);
  }

  /** Runs to the end of the slice, to a trap, or as far as `extent` allows. It takes no interrupt. */
  run(extent: Extent): Trap | undefined {
    const { core, port, cache } = this;
    const { bus, debug, observer } = core;
    const coverage = core.coverage.enabled ? core.coverage : undefined;
    const hurries = !observer && !coverage;
    const { budget } = core.scheduler;
    const r = core.registers.words;
    const armed = debug.armed;
    let code: MemoryWindow | undefined;
    let trap: Trap | undefined;
    let executed = 0;

    for (let goesOn = true; goesOn && budget[0] > 0; executed++) {
      // There is no `code` at first, so a single step, and an instruction that a trap excuses, always go the long way.
      if (code !== undefined && hurries) {
        executed += this.fastPath(code, extent === Extent.Slice);
        if (budget[0] <= 0) break;
      }
      const pc = r[Slot.Pc];
      const size = 4 >> r[Slot.Thumb];
      if (code === undefined || !contains(code, pc)) code = bus.codeWindow(pc);
      if (code === undefined) {
        trap = debug.check(r, pc, undefined);
        if (trap) break;
        const cycles = Cycles.Fetch + core.enter(EXCEPTIONS.prefetchAbort);
        budget[0] -= cycles;
        observer?.(pc >>> 0, undefined, cycles, core.registers.pc);
        goesOn = extent === Extent.Slice;
        continue;
      }
      const at = (pc - code.start + code.offset) | 0;
      const instruction = cache.fetch(at, r[Slot.Thumb]);
      r[Reg.Pc] = pc + 2 * size;
      if (armed) {
        trap = debug.check(r, pc, instruction);
        if (trap) break;
      }

      let cycles = code.waits.sequential + ((pc & 15) === 0 && size === 4 ? code.waits.lineStart : 0);
      let flow = Flow.Next;
      const passes = instruction.condition === Condition.Always || conditionPasses(r, instruction.condition);
      coverage?.count(at, size, passes);
      if (passes) {
        const sp = r[Reg.Sp];
        port.waits = 0;
        flow = this.execute(r, instruction);
        if (instruction.growsStack) core.stackGuard.check(sp, r[Reg.Sp]);
        cycles += instruction.cycles + port.waits;
      } else {
        cycles += Cycles.Fetch;
      }

      if (port.aborted) {
        port.aborted = false;
        cycles += Cycles.Fetch + core.enter(EXCEPTIONS.dataAbort, port.abortAddress);
      } else if (flow === Flow.Next) {
        r[Slot.Pc] = pc + size;
      } else if (flow <= Flow.Return) {
        if (flow === Flow.Return) this.restoreStatus(r[Reg.Pc]);
        const target = r[Reg.Pc] & -(4 >> r[Slot.Thumb]);
        r[Slot.Pc] = target;
        if (extent === Extent.Straight && flow === Flow.Jump) this.noteJump(instruction, pc, size, target);
        cycles += contains(code, target)
          ? refillCycles(code.waits, isNearBranch(instruction, size))
          : core.jumpCycles(target);
      } else if (flow === Flow.Undefined) {
        cycles += core.enter(EXCEPTIONS.undefined);
      } else if (instruction.immediate === debug.semihosting?.[size === 2 ? 'thumb' : 'arm']) {
        trap = { reason: 'semihosting' };
        break;
      } else {
        cycles += core.enter(EXCEPTIONS.swi);
      }
      // Not folded into the lines above: an instruction may itself move the end of the slice.
      budget[0] -= cycles;
      observer?.(pc >>> 0, instruction, cycles, core.registers.pc);
      goesOn = extent === Extent.Slice || (extent === Extent.Straight && flow === Flow.Next);
    }

    r[Reg.Pc] = 0;
    core.state.instructions += executed;
    return trap;
  }

  private execute(r: Int32Array, instruction: Instruction): Flow {
    const { op, rd } = instruction;
    const { port } = this;
    if (op <= Op.Mvn) return dataProcessing(r, instruction);
    switch (op) {
      case Op.Load:
        return load(r, port, instruction) ? Flow.Jump : Flow.Next;
      case Op.Store:
        store(r, port, instruction);
        return Flow.Next;
      case Op.LoadLiteral: {
        const value = port.load(literalAddress(r, instruction), 4, false);
        if (!port.aborted) r[rd] = value;
        return Flow.Next;
      }
      case Op.LiteralAddress:
        r[rd] = literalAddress(r, instruction);
        return Flow.Next;
      case Op.LoadMultiple:
        if (instruction.setsFlags && instruction.immediate >> Reg.Pc === 0) this.expectBank(missingUserBank);
        if (!loadMultiple(this.core.registers, port, instruction)) return Flow.Next;
        return instruction.setsFlags ? Flow.Return : Flow.Jump;
      case Op.StoreMultiple:
        if (instruction.setsFlags) this.expectBank(missingUserBank);
        storeMultiple(this.core.registers, port, instruction);
        return Flow.Next;
      case Op.Swap:
        swap(r, port, instruction);
        return Flow.Next;
      case Op.Multiply:
      case Op.MultiplyLong:
        port.waits = multiply(r, instruction);
        return Flow.Next;
      case Op.Branch:
        r[Reg.Pc] += instruction.immediate;
        return Flow.Jump;
      case Op.BranchLink:
        r[Reg.Lr] = r[Slot.Pc] + 4;
        r[Reg.Pc] += instruction.immediate;
        return Flow.Jump;
      case Op.BranchExchange:
        r[Reg.Pc] = r[instruction.rm];
        r[Slot.Thumb] = r[Reg.Pc] & 1;
        return Flow.Jump;
      case Op.LinkPrefix:
        r[Reg.Lr] = r[Reg.Pc] + instruction.immediate;
        return Flow.Next;
      case Op.LinkSuffix:
        r[Reg.Pc] = r[Reg.Lr] + instruction.immediate;
        r[Reg.Lr] = (r[Slot.Pc] + 2) | 1;
        return Flow.Jump;
      case Op.ReadStatus:
        if (instruction.saved) this.expectBank(missingSpsr);
        r[rd] = instruction.saved ? this.core.registers.getSpsr() : this.core.registers.cpsr;
        return Flow.Next;
      case Op.WriteStatus: {
        const value = operandValue(r, instruction);
        const mayChangeState = !instruction.saved && this.core.registers.mode !== Mode.User;
        this.writeStatus(value, instruction);
        return mayChangeState && value & instruction.mask & Psr.Thumb ? this.jumpIntoThumb(r) : Flow.Next;
      }
      case Op.SoftwareInterrupt:
        return Flow.SoftwareInterrupt;
      default:
        return Flow.Undefined;
    }
  }

  private noteJump({ op, rn, rm }: Instruction, pc: number, size: number, target: number): void {
    const { sites, registers } = this.core;
    if (op === Op.Branch) return;
    const isCall = (registers.words[Reg.Lr] & ~1) === pc + size;
    if (isCall) sites.note(target, Site.Called);
    const isSwitch = op === Op.Mov ? rm !== Reg.Lr : op !== Op.BranchExchange && rn === Reg.Pc;
    if (isCall ? op !== Op.BranchLink && op !== Op.LinkSuffix : isSwitch) {
      sites.noteTarget(pc, target | registers.words[Slot.Thumb]);
    }
  }

  private writeStatus(value: number, { saved, mask }: Instruction): void {
    const { registers } = this.core;
    if (saved) {
      this.expectBank(missingSpsr);
      registers.setSpsr((registers.getSpsr() & ~mask) | (value & mask));
    } else {
      this.writeCpsr(value, mask);
    }
  }

  writeCpsr(value: number, mask: number): void {
    const { registers } = this.core;
    // User mode may change only the flags, and MSR alone never changes the state.
    const writable = mask & (registers.mode === Mode.User ? ~0xff : ~Psr.Thumb);
    if (registers.mode === Mode.User && ((value ^ registers.cpsr) & mask & 0xff & ~Psr.Thumb) !== 0) {
      this.core.notices.emit(ignoredControlWrite(value));
    }
    if (((value ^ registers.mode) & writable & Psr.Mode) !== 0) this.core.sites.note(registers.pc, Site.ModeSwitch);
    this.core.setCpsr((registers.cpsr & ~writable) | (value & writable));
  }

  /**
   * ARM forbids an MSR that sets T, but the next instruction is decoded by then, and if it is a jump the pipeline
   * refills with Thumb code. Some kernels switch tasks so. The two count as one here, so that no interrupt parts them.
   */
  private jumpIntoThumb(r: Int32Array): Flow {
    const pc = r[Slot.Pc] + 4;
    const code = this.core.bus.codeWindow(pc);
    const next = code && this.cache.fetch((pc - code.start + code.offset) | 0, 0);
    if (!next || !isPlainJump(next)) return Flow.Next;
    r[Reg.Pc] += 4;
    const flow = this.execute(r, next);
    this.port.waits += next.cycles;
    if (!this.port.aborted) r[Slot.Thumb] = 1;
    return flow;
  }

  restoreStatus(target: number): void {
    const { core } = this;
    this.expectBank(missingSpsr);
    const status = core.registers.getSpsr();
    core.returning.emit((target & (status & Psr.Thumb ? ~1 : ~3)) >>> 0);
    core.setCpsr(status);
  }

  /** Gives notice if the present mode has no registers of its own. */
  private expectBank(notice: (mode: Mode) => Notice): void {
    const { registers, notices } = this.core;
    if (!registers.hasSpsr()) notices.emit(notice(registers.mode));
  }
}

function isPlainJump({ op, rd, immediate, condition, setsFlags }: Instruction): boolean {
  if (condition !== Condition.Always || setsFlags) return false;
  return op === Op.LoadMultiple ? immediate >> Reg.Pc !== 0 : (op === Op.Load || op === Op.Mov) && rd === Reg.Pc;
}

function dataProcessing(r: Int32Array, instruction: Instruction): Flow {
  // A shift by a register takes a cycle first, in which pc moves on.
  if (instruction.operand >= Operand.LslByRegister) r[Reg.Pc] += 4;
  calculate(r, instruction, operandValue(r, instruction), operandCarry(r, instruction));
  if (instruction.rd !== Reg.Pc || isComparison(instruction.op)) return Flow.Next;
  return instruction.setsFlags ? Flow.Return : Flow.Jump;
}
