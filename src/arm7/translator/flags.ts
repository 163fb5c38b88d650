/**
 * Flags are worked out only when something reads them. Within straight code the translator remembers where each
 * comes from. Where paths meet it stores that recipe, most often just two operands, and `settle` follows it later.
 */

import { Mask } from '../effects.js';
import { Slot } from '../register-file.js';
import { type Code, W } from '../wasm/code.js';
import { Local, Recipe, slotAddress } from './layout.js';
import { callHelper, Helper } from './services.js';

enum Source {
  /** `Left` and `Right`. It is zero so that one 64-bit store writes `Right` and says so for all flags. */
  Pair,
  /** The flag's own local or slot. */
  Own,
  /** `Result`, for N and Z. */
  Result,
  /** Only when translating: whatever the recipe in memory says. */
  Memory,
}

/** The bytes of `Recipe.Sources`: a source for each group of flags, and whether the pair is added. */
enum Group {
  NZ,
  C,
  V,
  Adds,
}

const GROUPS = [Group.NZ, Group.C, Group.V];
const SLOTS = [[Slot.N, Slot.Z], [Slot.C], [Slot.V]];
const maskOf = (group: Group): number => Mask.NZ << group;
const groupOf = (flag: Slot): Group => Math.max(flag - Slot.Z, 0);

/** Times a source, it gives that to every group. */
const ALL = 0x010101;
/** The sources when every flag is in its slot. */
export const SETTLED = ALL * Source.Own;

/** A subtraction's conditions from EQ on, where one comparison of its operands decides. */
const COMPARISONS = [W.Eq, W.Ne, W.GeU, W.LtU, 0, 0, 0, 0, W.GtU, W.LeU, W.GeS, W.LtS, W.GtS, W.LeS];

function pushOfPair(code: Code, flag: Slot, adds: boolean, left: number, right: number): Code {
  const result = () =>
    code
      .get(left)
      .get(right)
      .op(adds ? W.Add : W.Sub);
  if (flag === Slot.N) return result().by(W.ShrU, 31);
  if (flag === Slot.Z) return result().op(W.Eqz);
  if (flag === Slot.C) return adds ? result().get(left).op(W.LtU) : code.get(left).get(right).op(W.GeU);
  result().get(left).op(W.Xor);
  return (adds ? result() : code.get(left)).get(right).op(W.Xor).op(W.And).by(W.ShrU, 31);
}

const pushOfResult = (code: Code, flag: Slot): Code => (flag === Slot.N ? code.by(W.ShrU, 31) : code.op(W.Eqz));

/** The body of `settle`. */
export function emitSettle(code: Code): Code {
  const [left, right] = [0, 1];
  const sources = Recipe.Sources;
  const storeGroup = (group: Group, push: (flag: Slot) => void): void => {
    for (const flag of SLOTS[group]) {
      code.i32(0);
      push(flag);
      code.memory(W.Store, slotAddress(flag));
    }
  };
  code.loadAt(sources).by(W.Eq, SETTLED).if().op(W.Return).end();
  code.loadAt(Recipe.Left).set(left).loadAt(Recipe.Right).set(right);
  // Most often all come from one comparison.
  code.loadAt(sources).op(W.Eqz).if();
  for (const group of GROUPS) storeGroup(group, (flag) => pushOfPair(code, flag, false, left, right));
  code.storeConstant(sources, SETTLED).op(W.Return).end();
  for (const group of GROUPS) {
    code
      .loadAt(sources + group, W.Load8U)
      .op(W.Eqz)
      .if()
      .loadAt(sources + Group.Adds, W.Load8U)
      .if();
    storeGroup(group, (flag) => pushOfPair(code, flag, true, left, right));
    code.op(W.Else);
    storeGroup(group, (flag) => pushOfPair(code, flag, false, left, right));
    code.end().end();
  }
  code
    .loadAt(sources + Group.NZ, W.Load8U)
    .by(W.Eq, Source.Result)
    .if();
  storeGroup(Group.NZ, (flag) => pushOfResult(code.loadAt(Recipe.Result), flag));
  return code.end().storeConstant(sources, SETTLED);
}

/** Where the flags are, at one point of the code being written. */
export class Flags {
  /** A byte for each group. */
  private sources = ALL * Source.Memory;
  private adds = false;
  /** The groups for which memory is out of date. */
  private dirty = 0;

  constructor(private readonly code: Code) {}

  /** Whether all flags come from one subtraction. */
  get areDifference(): boolean {
    return !this.adds && this.sources === ALL * Source.Pair;
  }

  copyFrom(other: Flags): void {
    this.sources = other.sources;
    this.adds = other.adds;
    this.dirty = other.dirty;
  }

  /** Memory is up to date, and the flags of `mask` are in their locals too. */
  assume(mask: number): void {
    this.sources = ALL * Source.Memory;
    for (let group = Group.NZ; group <= Group.V; group++) if (mask & maskOf(group)) this.setSource(group, Source.Own);
    this.dirty = 0;
  }

  /** `Left` and `Right` have been set. */
  setPair(adds: boolean): void {
    this.sources = ALL * Source.Pair;
    this.adds = adds;
    this.dirty = Mask.Flags;
  }

  /** `Result` has been set. */
  setResult(): void {
    this.setSource(Group.NZ, Source.Result);
    this.dirty |= Mask.NZ;
  }

  /** Takes 0 or 1 from the stack. N and Z must be set together. */
  set(flag: Slot): void {
    this.code.set(Local.Registers + flag);
    this.setSource(groupOf(flag), Source.Own);
    this.dirty |= maskOf(groupOf(flag));
  }

  /** Pushes 0 or 1. */
  push(flag: Slot): Code {
    const { code } = this;
    const group = groupOf(flag);
    if (this.sourceOf(group) === Source.Memory) this.workOut(maskOf(group));
    const source = this.sourceOf(group);
    if (source === Source.Own) return code.get(Local.Registers + flag);
    if (source === Source.Result) return pushOfResult(code.get(Local.Result), flag);
    return pushOfPair(code, flag, this.adds, Local.Left, Local.Right);
  }

  /** Pushes 1 if the condition passes, and else 0. */
  pushCondition(condition: number): Code {
    const { code } = this;
    const pair = condition >> 1;
    if (COMPARISONS[condition] && this.areDifference) {
      return code.get(Local.Left).get(Local.Right).op(COMPARISONS[condition]);
    }
    if (pair === 2 && this.sourceOf(Group.NZ) === Source.Result) {
      return code.get(Local.Result).by(condition & 1 ? W.GeS : W.LtS, 0);
    }
    if (pair < 4) {
      this.push([Slot.Z, Slot.C, Slot.N, Slot.V][pair]);
    } else if (pair === 4) {
      this.push(Slot.C);
      this.push(Slot.Z).op(W.GtU);
    } else {
      this.push(Slot.N);
      this.push(Slot.V).op(W.Eq);
      if (pair === 6) this.push(Slot.Z).op(W.GtU);
    }
    return condition & 1 ? code.op(W.Eqz) : code;
  }

  /** Puts the flags of `mask` in their own locals. */
  workOut(mask: number): void {
    const { code } = this;
    let settled = false;
    for (let group = Group.NZ; group <= Group.V; group++) {
      if ((mask & maskOf(group)) === 0 || this.sourceOf(group) === Source.Own) continue;
      const inMemory = this.sourceOf(group) === Source.Memory;
      if (inMemory && !settled) callHelper(code, Helper.Settle);
      settled ||= inMemory;
      for (const flag of SLOTS[group]) {
        (inMemory ? code.loadAt(slotAddress(flag)) : this.push(flag)).set(Local.Registers + flag);
      }
      this.setSource(group, Source.Own);
    }
  }

  /** The flags of `mask`, which are in their own locals, may have changed. */
  touch(mask: number): void {
    this.dirty |= mask & Mask.Flags;
  }

  /** Brings memory up to date. */
  flush(): void {
    const { code, dirty } = this;
    if (dirty === 0) return;
    this.dirty = 0;
    let storesPair = false;
    for (let group = Group.NZ; group <= Group.V; group++) {
      if ((dirty & maskOf(group)) === 0) continue;
      const source = this.sourceOf(group);
      if (source === Source.Pair) storesPair = true;
      else if (source === Source.Result) code.storeLocal(Recipe.Result, Local.Result);
      else for (const flag of SLOTS[group]) code.storeLocal(slotAddress(flag), Local.Registers + flag);
      if (dirty !== Mask.Flags) code.storeConstant(Recipe.Sources + group, source, W.Store8);
    }
    // A new pair makes all groups dirty at once.
    if (dirty !== Mask.Flags) return;
    const sources = this.sources | (+(storesPair && this.adds) << 24);
    if (storesPair) code.storeLocal(Recipe.Left, Local.Left);
    if (sources === 0) code.i32(0).get(Local.Right).op(W.ExtendU).memory(W.Store64, Recipe.Right);
    else if (storesPair) code.storeLocal(Recipe.Right, Local.Right);
    if (sources !== 0) code.storeConstant(Recipe.Sources, sources);
  }

  private sourceOf(group: Group): Source {
    return (this.sources >> (8 * group)) & 0xff;
  }

  private setSource(group: Group, source: Source): void {
    this.sources = (this.sources & ~(0xff << (8 * group))) | (source << (8 * group));
  }
}
