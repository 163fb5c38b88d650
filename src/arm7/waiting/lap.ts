/**
 * Watches the interpreter go once round a loop, and proves for how many more laps it would do the same.
 *
 * It begins with a guess at what each lap adds to each register and variable, and follows those trends through the
 * instructions. Whatever decides the path (flags, addresses, targets) must stay as it is, which bounds the laps. If the
 * lap ends with the trends that it began with, then by induction they hold up to that bound.
 */
import { footprintOf } from '../addressing.js';
import { contains, type Held, type Width, widthMask } from '../bus.js';
import type { Core } from '../core.js';
import { isArithmetic, isBlock, isStore, jumpsIndirectly, Mask, takesCarry } from '../effects.js';
import { type Instruction, isComparison, lowest, Op, Operand, Reg } from '../instruction.js';
import { Mark } from '../ram-marks.js';
import { Slot } from '../register-file.js';
import { operandValue } from '../shifter.js';
import { Site } from '../sites.js';
import { Cells } from './cells.js';
import { divided, isSteady, lapsOfSign, lapsWithin, STEADY, scaled, sum, type Trend } from './trend.js';

/** Translated code answers no more than a few registers by itself. */
const FEW_POLLS = 4;

/** What a loop did on its last lap. */
export class Guess {
  readonly registers = new Int32Array(Reg.Pc);
  readonly cells = new Map<number, number>();
  cycles = 1;
  /** Whether to take a timer as a straight line, or else as steady until its next count. */
  followsCounters = true;
}

export class Lap {
  /** How many more laps are certain to take the same path. */
  bound = 0;
  /** The cycle from which a register that it polls may read otherwise. */
  steadyUntil = 0;
  /** How often it reads a peripheral, and whether it took one as a straight line. */
  polls = 0;
  followsCounter = false;
  private readonly r: Int32Array;
  private readonly before = new Int32Array(Reg.Pc);
  private statusBefore = 0;
  private readonly trends = new Array<Trend>(Reg.Pc + 1).fill(STEADY);
  /** The registers whose trend is not steady. */
  private moving = 0;
  private carried = 0;
  private written = 0;
  private jumps = 0;
  private stores = false;
  /** Whether some value only roughly follows a line, as one from a counter or a shift to the right does. */
  private isRough = false;
  /** The stores that only renew something, such as the feeds of the watchdog. */
  private readonly renewals: { address: number; value: number }[] = [];
  /** Whether it reads a counter that a renewal would load again. */
  private readsCountdown = false;
  /** For each register that it changes and must put back, the first store and what that found. */
  private readonly borrowed: { address: number; value: number; found: Held }[] = [];
  private readonly cells: Cells;
  private guess = new Guess();

  constructor(
    private readonly core: Core,
    memory: WebAssembly.Memory,
  ) {
    this.r = core.registers.words;
    this.cells = new Cells(new DataView(memory.buffer));
  }

  /** Whether it was straight code that only looked at a few things, and took nothing from the lap before. */
  get spins(): boolean {
    const onlyLooked = !this.stores && this.borrowed.length === 0 && !this.needsLastLap && this.polls <= FEW_POLLS;
    return this.jumps === 1 && onlyLooked && (this.carried & this.written) === 0;
  }

  /** Whether `advance` leaves something only roughly right, until one more lap has run. */
  get needsLastLap(): boolean {
    return this.isRough || this.renewals.length > 0;
  }

  begin(guess: Guess): void {
    this.guess = guess;
    this.bound = this.steadyUntil = Infinity;
    this.polls = 0;
    this.followsCounter = false;
    this.carried = this.written = this.jumps = 0;
    this.stores = this.isRough = this.readsCountdown = false;
    if (this.borrowed.length > 0) this.borrowed.length = 0;
    if (this.renewals.length > 0) this.renewals.length = 0;
    this.statusBefore = this.core.registers.cpsr | 0;
    for (let register = 0; register < Reg.Pc; register++) {
      const slope = guess.registers[register];
      this.before[register] = this.r[register];
      if (slope !== 0) this.set(register, { slope, slack: 0 });
      else if (this.moving & (1 << register)) this.set(register, STEADY);
    }
    this.cells.begin(guess.cells);
  }

  /** Call before an instruction runs, with r15 as it reads it. False means that the loop cannot be skipped. */
  follow(instruction: Instruction, passes: boolean): boolean {
    const reads = instruction.reads;
    this.carried |= reads & ~this.written;
    this.stores ||= isStore(instruction.op) && (this.core.sites.at(this.r[Slot.Pc]) & Site.NotPlain) !== Site.Bus;
    if (!passes) return true;
    const writes = instruction.writes;
    this.written |= writes;
    const { op } = instruction;
    if (op >= Op.Branch || jumpsIndirectly(instruction)) this.jumps++;
    if (op >= Op.Load && op <= Op.StoreMultiple && op !== Op.LiteralAddress) return this.transfer(instruction);
    if (op === Op.Swap || op >= Op.SoftwareInterrupt || instruction.saved) return false;
    if (op <= Op.Mvn && instruction.rd === Reg.Pc && instruction.setsFlags) return false;
    if ((reads & this.moving) !== 0) return op <= Op.Mvn && this.calculate(instruction);
    for (let rest = writes & this.moving; rest !== 0; rest &= rest - 1) this.set(lowest(rest), STEADY);
    return true;
  }

  /** At the end of the lap: whether the guess was right. If not, it is replaced by what the lap did. */
  confirm(cycles: number): boolean {
    const { guess, r, before, trends, carried } = this;
    const status = this.statusBefore ^ this.core.registers.cpsr;
    let right =
      (carried & Mask.Flags ? status : status & 0xff) === 0 && (!this.followsCounter || cycles === guess.cycles);
    guess.cycles = cycles;
    for (let register = 0; register < Reg.Pc; register++) {
      const isCarried = (carried | ~this.written) & (1 << register);
      const change = isCarried ? (r[register] - before[register]) | 0 : 0;
      const { slope, slack } = trends[register];
      if (isCarried) right &&= change === guess.registers[register] && slope === change && slack === 0;
      guess.registers[register] = change;
    }
    return this.cells.confirm() && right && this.endsAsItBegan;
  }

  advance(laps: number): void {
    for (let rest = this.moving; rest !== 0; rest &= rest - 1) {
      const register = lowest(rest);
      this.r[register] += Math.imul(this.trends[register].slope, laps);
    }
    this.cells.advance(laps);
    for (const { address, value } of this.renewals) this.core.bus.skipped?.(address, value, laps);
  }

  /** Whether the peripherals that it writes would take the next lap as they took this one. */
  private get endsAsItBegan(): boolean {
    const { bus } = this.core;
    const renewal = this.renewals.at(0);
    if (renewal && (this.readsCountdown || !bus.renews?.(renewal.address, renewal.value))) return false;
    return this.borrowed.every(({ address, value, found }) => bus.changesOnly?.(address, value)?.value === found.value);
  }

  private set(register: number, trend: Trend): void {
    this.trends[register] = trend;
    this.isRough ||= trend.slack !== 0;
    this.moving = isSteady(trend) ? this.moving & ~(1 << register) : this.moving | (1 << register);
  }

  private limit(laps: number): void {
    this.bound = Math.min(this.bound, laps);
  }

  private operandTrend({ operand, rm, rs, amount, setsFlags, op }: Instruction): Trend | undefined {
    if (operand === Operand.Immediate) return STEADY;
    const trend = this.trends[rm];
    if (operand >= Operand.LslByRegister && !isSteady(this.trends[rs])) return undefined;
    if (operand === Operand.Register || isSteady(trend)) return trend;
    if (operand > Operand.Asr || amount === 32) return undefined;
    const value = this.r[rm];
    if (operand === Operand.Lsl) {
      // With the bits that are shifted out steady, so is the carry.
      this.limit(lapsOfSign(value, trend, 32 - amount));
      return scaled(trend, (1 << amount) >>> 0);
    }
    const shifted = divided(trend, (1 << amount) >>> 0);
    this.limit(lapsOfSign(value, trend));
    return setsFlags && !isArithmetic(op) && shifted.slack !== 0 ? undefined : shifted;
  }

  private calculate(instruction: Instruction): boolean {
    const { op, rd, rn, setsFlags } = instruction;
    const rightTrend = this.operandTrend(instruction);
    if (!rightTrend || (rd === Reg.Pc && !isComparison(op))) return false;
    const [left, right, leftTrend] = [this.r[rn], operandValue(this.r, instruction), this.trends[rn]];
    let [result, trend] = [right, rightTrend];
    if (isArithmetic(op)) {
      const adds = op === Op.Add || op === Op.Adc || op === Op.Cmn;
      const sign = op === Op.Rsb || op === Op.Rsc ? -1 : 1;
      const carry = takesCarry(op) ? ((this.core.registers.cpsr >>> 29) & 1) - (adds ? 0 : 1) : 0;
      result = (adds ? left + right : sign * (left - right)) + carry;
      trend = scaled(sum(leftTrend, adds ? rightTrend : scaled(rightTrend, -1)), sign);
      // C and V follow from the signs of the operands and the result.
      if (setsFlags) this.limit(Math.min(lapsOfSign(left, leftTrend), lapsOfSign(right, rightTrend)));
    } else if (op === Op.And && isSteady(rightTrend) && (right & (right + 1)) === 0) {
      [result, trend] = [left & right, leftTrend];
      this.limit(lapsWithin(result >>> 0, trend, 0, right >>> 0));
    } else if (op !== Op.Mov) {
      return false;
    }
    if (setsFlags) this.limit(lapsOfSign(result, trend, 32, true));
    if (!isComparison(op)) this.set(rd, trend);
    return true;
  }

  private transfer(instruction: Instruction): boolean {
    const { op, rd, rn, rm, width, operand } = instruction;
    const addressing = op === Op.LoadLiteral ? 0 : (1 << rn) | (operand === Operand.Immediate ? 0 : 1 << rm);
    const access = footprintOf(this.r, instruction);
    if (!access || (addressing & this.moving) !== 0 || instruction.setsFlags) return false;
    let address = access.address | 0;
    for (let rest = isBlock(op) ? instruction.immediate : 1 << rd; rest !== 0; rest &= rest - 1) {
      const register = lowest(rest);
      if (isBlock(op) && access.writes && !contains(this.core.bus.ram, address)) return false;
      const trend = access.writes ? this.store(address, width, register) : this.load(address, width);
      if (!trend || (register === Reg.Pc && !isSteady(trend))) return false;
      if (access.reads) this.set(register, trend);
      address = (address + 4) | 0;
    }
    return true;
  }

  private store(address: number, width: Width, register: number): Trend | undefined {
    const { bus } = this.core;
    const { ram } = bus;
    const trend = this.trends[register];
    if (!contains(ram, address))
      return isSteady(trend) && this.maySkipStore(address, width, register) ? trend : undefined;
    const inRam = (address - ram.start) | 0;
    if (this.core.marks.bytes[inRam >> 2] & (Mark.Code | Mark.Tap)) return undefined;
    const cell = this.cells.touch(inRam + ram.offset, width, true);
    if (cell) cell.trend = trend;
    return cell?.trend;
  }

  /** Such as setting a pin that is already high, masking an idle interrupt, or feeding the watchdog. */
  private maySkipStore(address: number, width: Width, register: number): boolean {
    const { bus } = this.core;
    const value = this.r[register] & widthMask(width);
    this.polls++;
    if (register === Reg.Pc) return false;
    if (width === 4 && bus.ignores?.(address, value)) return true;
    if (bus.renews?.(address, value)) {
      this.renewals.push({ address, value });
      return true;
    }
    const found = width === 4 ? bus.changesOnly?.(address, value) : undefined;
    if (!found) return false;
    if (!this.borrowed.some((other) => other.found.register === found.register))
      this.borrowed.push({ address, value, found });
    return true;
  }

  private load(address: number, width: Width): Trend | undefined {
    const { bus } = this.core;
    if (contains(bus.ram, address)) {
      const at = ((address - bus.ram.start) | 0) + bus.ram.offset;
      const trend = this.cells.touch(at, width, false)?.trend;
      if (trend && width < 4) this.limit(lapsOfSign(this.cells.read(at, width), trend, 8 * width));
      return trend;
    }
    if (contains(bus.rom, address)) return STEADY;
    const outlook = bus.outlook?.(address & ~3);
    if (!outlook) return undefined;
    this.polls++;
    if (outlook.cyclesPerCount && width === 4 && this.guess.followsCounters) {
      this.followsCounter = true;
      this.readsCountdown ||= outlook.cyclesPerCount < 0;
      this.steadyUntil = Math.min(this.steadyUntil, outlook.countsUntil ?? Infinity);
      return { slope: this.guess.cycles / outlook.cyclesPerCount, slack: 1 };
    }
    this.steadyUntil = Math.min(this.steadyUntil, outlook.steadyUntil);
    return STEADY;
  }
}
