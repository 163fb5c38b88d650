import type { Scheduler } from '../sim/scheduler.js';
import { Signal } from '../sim/signal.js';
import type { Notice, Simulation } from '../sim/simulation.js';
import { type Bus, NO_WAITS } from './bus.js';
import { Coverage } from './coverage.js';
import { DebugUnit } from './debug-unit.js';
import { EXCEPTIONS, type Exception } from './exceptions.js';
import { type Instruction, Reg } from './instruction.js';
import { Low, lowWords } from './low-memory.js';
import { RamMarks } from './ram-marks.js';
import { type Mode, Psr, REGISTER_FILE_WORDS, RegisterFile, Slot } from './register-file.js';
import { Sites } from './sites.js';
import { StackGuard } from './stack-guard.js';
import { refillCycles } from './timing.js';
import { UnalignedExcuses } from './unaligned-excuses.js';

/** Told of each instruction once it is over. With no `instruction`, an interrupt or a prefetch abort was entered. */
export type Observer = (pc: number, instruction: Instruction | undefined, cycles: number, nextPc: number) => void;

/** The state of the ARM7TDMI-S and its exception model: what every engine shares. */
export class Core {
  readonly registers: RegisterFile;
  readonly debug: DebugUnit;
  readonly marks: RamMarks;
  readonly sites = new Sites();
  /** Emitted just before an exception is entered, with the address that aborted, or else the pc. */
  readonly entering = new Signal<[exception: Exception, address: number]>();
  /** Emitted just before an instruction copies the SPSR to the CPSR, with the address that it goes to. */
  readonly returning = new Signal<[target: number]>();
  /** Emitted once the new mode's registers are in place, while pc is still that of the cause. */
  readonly modeChanged = new Signal<[from: Mode, to: Mode]>();
  readonly notices: Signal<[Notice]>;
  readonly unalignedExcuses: UnalignedExcuses;
  readonly stackGuard: StackGuard;
  readonly coverage: Coverage;
  /** While there is one, every instruction is interpreted. Set it between runs. */
  observer: Observer | undefined;
  /** Goes up with each `entering` and `modeChanged`. It is no part of the machine. */
  transitions = 0;
  readonly scheduler: Scheduler;
  readonly state: {
    /** The active interrupt lines, each as its mask bit in the CPSR. */
    requests: number;
    /** Set while a debugger steps. */
    interruptsHeld: boolean;
    asleep: boolean;
    instructions: number;
  };

  constructor(
    sim: Simulation,
    readonly bus: Bus,
  ) {
    this.scheduler = sim.scheduler;
    this.registers = new RegisterFile(sim.state.keep(lowWords(sim, Low.Registers, REGISTER_FILE_WORDS)));
    this.state = sim.state.keep({ requests: 0, interruptsHeld: false, asleep: false, instructions: 0 });
    this.notices = sim.notices;
    this.unalignedExcuses = new UnalignedExcuses(sim);
    this.stackGuard = new StackGuard(sim);
    this.coverage = new Coverage(sim, bus);
    this.marks = new RamMarks(sim, bus.ram);
    this.debug = new DebugUnit(this.marks, sim.scheduler);
    this.reset();
  }

  /** Silicon leaves the other registers unspecified. Zeroing them makes every run from reset the same. */
  reset(): void {
    const { mode, masks, vector } = EXCEPTIONS.reset;
    const from = this.registers.mode;
    this.registers.words.fill(0);
    this.registers.cpsr = mode | masks;
    this.registers.pc = vector;
    this.state.asleep = false;
    this.noticeMode(from);
  }

  setInterruptLines(irq: boolean, fiq: boolean): void {
    this.state.requests = (irq ? Psr.IrqMasked : 0) | (fiq ? Psr.FiqMasked : 0);
    this.noticeInterrupt();
  }

  /** Stops the core's clock, or starts it again. Time goes on. */
  setAsleep(asleep: boolean): void {
    this.state.asleep = asleep;
    this.scheduler.endSlice();
  }

  setCpsr(value: number): void {
    const from = this.registers.mode;
    this.registers.cpsr = value;
    this.noticeMode(from);
    this.noticeInterrupt();
  }

  /** The interrupt that the core would take before its next instruction. */
  get dueInterrupt(): Exception | undefined {
    const unmasked = this.state.requests & ~this.registers.words[Slot.Control];
    if (unmasked === 0 || this.state.interruptsHeld) return undefined;
    return unmasked & Psr.FiqMasked ? EXCEPTIONS.fiq : EXCEPTIONS.irq;
  }

  /** Enters `exception` from the instruction at pc, and returns the cycles that fill the pipeline at its vector. */
  enter(exception: Exception, address: number = this.registers.pc): number {
    this.transitions = (this.transitions + 1) | 0;
    this.entering.emit(exception, address >>> 0);
    const { registers } = this;
    const { cpsr, pc, thumb } = registers;
    registers.cpsr = (cpsr & ~(Psr.Mode | Psr.Thumb)) | exception.mode | exception.masks;
    registers.setSpsr(cpsr);
    registers.words[Reg.Lr] = pc + exception.link[+thumb];
    this.noticeMode(cpsr & Psr.Mode);
    registers.pc = exception.vector;
    return this.jumpCycles(exception.vector);
  }

  jumpCycles(target: number): number {
    return refillCycles(this.bus.codeWindow(target)?.waits ?? NO_WAITS, false);
  }

  private noticeMode(from: Mode): void {
    const to = this.registers.mode;
    if (to === from) return;
    this.transitions = (this.transitions + 1) | 0;
    this.modeChanged.emit(from, to);
  }

  /** Interrupts are taken between slices, so one that becomes due ends the slice. */
  private noticeInterrupt(): void {
    if (this.dueInterrupt) this.scheduler.endSlice();
  }
}
