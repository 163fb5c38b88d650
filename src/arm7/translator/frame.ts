import { Counter } from '../coverage.js';
import { Mask } from '../effects.js';
import { lowest, Reg } from '../instruction.js';
import { type Code, W } from '../wasm/code.js';
import { type Fact, Facts, moved } from './facts.js';
import { Flags } from './flags.js';
import { CYCLE, type Exit, type Key, Local, slotAddress } from './layout.js';
import type { Setting } from './setting.js';

/**
 * What is known of the machine at one point of the code being written, and what is still owed to memory. A register is
 * loaded when first read. Writes and cycles are put off until paths meet, or are left to the exit that needs them.
 */
export class Frame {
  readonly flags: Flags;
  /** The registers whose locals hold their value. */
  loaded = 0;
  /** Of those, the ones for which memory is out of date. */
  dirty = 0;
  facts = Facts.NONE;
  /** What the present instruction reads as r15. */
  pc = 0;
  /** What the fuel has not been charged yet. */
  cycles = 0;
  instructions = 0;
  /** The offsets in linear memory between which code has run that coverage has not counted. */
  private ranFrom = 0;
  private ranTo = 0;

  constructor(
    readonly code: Code,
    readonly setting: Setting,
    private readonly stop: number,
  ) {
    this.flags = new Flags(code);
  }

  /** A copy, for a path that leaves this one. */
  fork(): Frame {
    const copy = new Frame(this.code, this.setting, this.stop);
    copy.flags.copyFrom(this.flags);
    copy.loaded = this.loaded;
    copy.dirty = this.dirty;
    copy.facts = this.facts;
    copy.pc = this.pc;
    copy.cycles = this.cycles;
    copy.instructions = this.instructions;
    copy.ranFrom = this.ranFrom;
    copy.ranTo = this.ranTo;
    return copy;
  }

  constant(register: number): number | undefined {
    const fact = register === Reg.Pc ? this.pc : this.facts.of(register);
    return typeof fact === 'number' ? fact : undefined;
  }

  push(register: number): Code {
    const constant = this.constant(register);
    if (constant !== undefined) return this.code.i32(constant);
    this.load(1 << register);
    return this.code.get(Local.Registers + register);
  }

  /** Takes the value from the stack. One for r15 goes to `Local.Key`. */
  set(register: number, fact?: Fact): void {
    if (register === Reg.Pc) {
      this.code.set(Local.Key);
      return;
    }
    this.code.set(Local.Registers + register);
    this.loaded |= 1 << register;
    this.dirty |= 1 << register;
    this.facts = this.facts.with(register, fact);
  }

  setConstant(register: number, value: number): void {
    this.code.i32(value);
    this.set(register, value | 0);
  }

  /** Adds a constant to a register, which keeps what is known of it. */
  move(register: number, distance: number): void {
    this.push(register).by(W.Add, distance);
    this.set(register, moved(this.facts.of(register), distance));
  }

  /** Makes sure that the registers and flags of `mask` are in their locals. */
  load(mask: number): void {
    for (let rest = mask & Mask.Registers & ~this.loaded; rest !== 0; rest &= rest - 1) {
      const register = lowest(rest);
      this.code.loadAt(slotAddress(register)).set(Local.Registers + register);
    }
    this.loaded |= mask & Mask.Registers;
    if (mask & Mask.Flags) this.flags.workOut(mask);
  }

  /** The locals of `mask` may have changed on another path. */
  touch(mask: number): void {
    this.dirty |= mask & Mask.Registers;
    this.flags.touch(mask);
    this.facts = this.facts.without(mask);
  }

  /** Brings memory up to date for the registers of `mask`, and with any flag in it, for all flags. */
  store(mask: number): void {
    for (let rest = mask & this.dirty; rest !== 0; rest &= rest - 1) {
      const register = lowest(rest);
      this.code.storeLocal(slotAddress(register), Local.Registers + register);
    }
    this.dirty &= ~mask;
    if (mask & Mask.Flags) this.flags.flush();
  }

  /** After other code has run, only memory is right. */
  forget(): void {
    this.loaded = 0;
    this.facts = Facts.NONE;
    this.flags.assume(0);
  }

  /** Notes that the instruction at an offset of linear memory is over. */
  retire(at: number, size: number, cycles: number): void {
    this.cycles += cycles;
    this.instructions++;
    if (at !== this.ranTo) {
      this.cover();
      this.ranFrom = at;
    }
    this.ranTo = at + size;
  }

  /** Charges the fuel with cycles that only some runs take. */
  charge(cycles: number): void {
    if (cycles !== 0)
      this.code
        .get(Local.Fuel)
        .i64(cycles * CYCLE)
        .op(W.Sub64)
        .set(Local.Fuel);
  }

  chargeIf(local: Local, cycles: number): void {
    this.code
      .get(Local.Fuel)
      .get(local)
      .by(W.Mul, cycles * CYCLE)
      .op(W.ExtendU)
      .op(W.Sub64)
      .set(Local.Fuel);
  }

  /** Settles the cycles, the count of instructions and coverage. */
  pay(): void {
    const change = this.instructions - this.cycles * CYCLE;
    if (change !== 0) this.code.get(Local.Fuel).i64(change).op(W.Add64).set(Local.Fuel);
    this.cycles = this.instructions = 0;
    this.cover();
  }

  /** Leaves everything in memory and in the fuel. */
  flush(): void {
    this.store(Mask.All);
    this.pay();
  }

  /** If the top of the stack is true, gives the core back to the host before the instruction at `key`. */
  exitIf(key: Key, reason: Exit): void {
    this.code.ifRare();
    this.fork().flush();
    this.code.get(Local.Fuel).i32(key).i32(reason).tailCall(this.stop).end();
  }

  /** Adds what `push` gives to a counter of coverage. */
  count(index: number, push: () => void): void {
    const { code, setting } = this;
    if (setting.counters === undefined) return;
    const address = setting.counters + 8 * index;
    code.i32(0).loadAt(address, W.LoadF64);
    push();
    code.op(W.ConvertToF64).op(W.AddF64).memory(W.StoreF64, address);
  }

  private cover(): void {
    if (this.ranFrom === this.ranTo || this.setting.counters === undefined) return;
    this.count(this.ranFrom + Counter.Rise, () => this.code.i32(1));
    this.count(this.ranTo + Counter.Rise, () => this.code.i32(-1));
    this.ranFrom = this.ranTo;
  }
}
