/** Finds the bytes of a load or store. For anything unforeseen the code exits before the instruction has changed a thing. */
import type { MemoryWindow } from '../bus.js';
import { isBlock, isConditional, isStore, isTransfer } from '../effects.js';
import { type Instruction, Op, Operand } from '../instruction.js';
import { Low } from '../low-memory.js';
import { Mark } from '../ram-marks.js';
import { Site } from '../sites.js';
import { GuardWord } from '../stack-guard.js';
import { excuseOffset } from '../unaligned-excuses.js';
import { type Code, W } from '../wasm/code.js';
import type { Step } from './blocks.js';
import { constantOperand, pushOperand } from './emit-alu.js';
import type { Reach } from './facts.js';
import type { Frame } from './frame.js';
import { Exit, Local, Word, wordAddress } from './layout.js';
import { callHelper, Helper } from './services.js';
import { Guards, windowAt } from './setting.js';

const lengthOf = ({ op, count, width }: Instruction): number => (isBlock(op) ? 4 * count : width);

/** What write-back adds to the base, if that is a constant. */
export function strideOf({ op, operand, immediate, count, up }: Instruction): number | undefined {
  if (operand !== Operand.Immediate) return undefined;
  return (up ? 1 : -1) * (isBlock(op) ? 4 * count : immediate);
}

/** From the base to the lowest byte, if that is a constant. */
function distanceOf(instruction: Instruction): number | undefined {
  const { op, up, preIndexed, count } = instruction;
  if (isBlock(op)) return (up ? 0 : -4 * count) + (up === preIndexed ? 4 : 0);
  return preIndexed ? strideOf(instruction) : 0;
}

function constantOffset(frame: Frame, instruction: Instruction): number | undefined {
  const offset = constantOperand(frame, instruction);
  return offset === undefined || instruction.up ? offset : -offset;
}

/** Takes the new sp from the stack, and exits if the stack guard would have to look at it. */
export function guardStack(frame: Frame, { key }: Step): void {
  frame.code.loadAt(Low.StackGuard + 4 * GuardWord.Floor).op(W.Sub);
  frame.code.loadAt(Low.StackGuard + 4 * GuardWord.Span).op(W.GtU);
  frame.exitIf(key, Exit.Surprise);
}

/** Takes an offset in a window, and pushes whether it is misaligned or its bytes do not fit. One test does both. */
function pushMisses(code: Code, window: MemoryWindow, length: number, width: number): Code {
  if (window.size < length) return code.by(W.And, 0).op(W.Eqz);
  if (length === width && (window.size & (window.size - 1)) === 0) return code.by(W.And, ~(window.size - width));
  // A rotation, for which V8's quick compiler would call a function.
  const turn = width >> 1;
  if (turn > 0)
    code
      .tee(Local.Distance)
      .by(W.ShrU, turn)
      .get(Local.Distance)
      .by(W.Shl, 32 - turn)
      .op(W.Or);
  return code.by(W.GtU, Math.floor((window.size - length) / width));
}

/** After `Local.Offset` has been set to a place in RAM. */
function guardMarks(frame: Frame, { key, instruction }: Step): void {
  const { code, setting } = frame;
  const stores = isStore(instruction.op) || instruction.op === Op.Swap;
  if (setting.guards < (stores ? Guards.Stores : Guards.All)) return;
  const marks = (stores ? Mark.Code | Mark.Tap | Mark.WriteWatch : 0) | (isStore(instruction.op) ? 0 : Mark.ReadWatch);
  const words = Math.ceil(lengthOf(instruction) / 4);
  for (let first = 0; first < words; first += 4) {
    const count = Math.min(words - first, 4);
    code
      .get(Local.Offset)
      .by(W.ShrU, 2)
      .memory(count === 1 ? W.Load8U : W.Load, setting.layout.marks + first);
    code.by(W.And, (marks * 0x01010101) >>> (32 - 8 * count));
    if (first > 0) code.op(W.Or);
  }
  frame.exitIf(key, Exit.Surprise);
}

/** The words around the base that this instruction and its followers reach, if they prove the base aligned. */
function reachAhead(steps: readonly Step[], index: number): Reach | undefined {
  const { rn } = steps[index].instruction;
  let [low, high, moved, aligned] = [Infinity, -Infinity, 0, false];
  for (let at = index; at < steps.length; at++) {
    const { instruction, site } = steps[at];
    const isCertain = at === index || !isConditional(instruction);
    const distance = isTransfer(instruction.op) && instruction.rn === rn ? distanceOf(instruction) : undefined;
    if (distance !== undefined && isCertain && (site & Site.NotPlain) === 0) {
      low = Math.min(low, moved + distance);
      high = Math.max(high, moved + distance + lengthOf(instruction));
      aligned ||= instruction.width === 4 && (distance & 3) === 0;
    }
    if ((instruction.writes & (1 << rn)) === 0) continue;
    const stride = distance !== undefined && isCertain && instruction.writesBack ? strideOf(instruction) : undefined;
    if (stride === undefined || stride & 3) break;
    moved += stride;
  }
  return aligned ? [low & ~3, (high + 3) & ~3] : undefined;
}

/** Checks at once all that straight code reaches through one base, and says whether that covers this instruction. */
function reachesRam(frame: Frame, steps: readonly Step[], index: number, distance: number): boolean {
  const { key, instruction } = steps[index];
  const { rn, width } = instruction;
  const { ram } = frame.setting;
  const known = frame.facts.reach(rn);
  if (distance & (width - 1)) return false;
  if (known && known[0] <= distance && distance + lengthOf(instruction) <= known[1]) return true;
  const wanted = reachAhead(steps, index);
  if (!wanted) return false;
  const [low, high] = wanted;
  pushMisses(frame.push(rn).by(W.Add, low - ram.start), ram, high - low, 4);
  frame.exitIf(key, Exit.Surprise);
  frame.facts = frame.facts.with(rn, known ? [Math.min(low, known[0]), Math.max(high, known[1])] : wanted);
  return true;
}

/** Where the bytes are: at `offset` from `Local.Offset`. `waits` is what reading them costs, if that is known. */
interface Place {
  offset: number;
  waits: number;
}

const waitsIn = (rom: MemoryWindow, instruction: Instruction): number =>
  rom.waits.data * (isBlock(instruction.op) ? instruction.count : 1);

export function locateConstant(frame: Frame, step: Step, address: number): Place {
  const { code, setting } = frame;
  const { instruction } = step;
  const window = isStore(instruction.op) ? setting.ram : (windowAt(setting, address) ?? setting.ram);
  const inside = (address - window.start) >>> 0;
  code.i32(inside).set(Local.Offset);
  if (inside + lengthOf(instruction) > window.size || address & (instruction.width - 1)) {
    code.i32(1);
    frame.exitIf(step.key, Exit.Surprise);
  }
  if (window === setting.rom) return { offset: window.offset, waits: waitsIn(window, instruction) };
  guardMarks(frame, step);
  return { offset: window.offset, waits: 0 };
}

/** Takes the address from the stack. */
export function locateInRam(frame: Frame, step: Step): void {
  const { ram } = frame.setting;
  const { instruction } = step;
  pushMisses(frame.code.by(W.Sub, ram.start).tee(Local.Offset), ram, lengthOf(instruction), instruction.width);
  frame.exitIf(step.key, Exit.Surprise);
  guardMarks(frame, step);
}

/** Takes the address from the stack. */
function locateInEither(frame: Frame, step: Step): Place {
  const { code, setting } = frame;
  const { ram, rom } = setting;
  const { instruction } = step;
  code.tee(Local.Address).by(W.Sub, rom.start).tee(Local.Offset);
  pushMisses(code, rom, lengthOf(instruction), instruction.width).if().get(Local.Address);
  locateInRam(frame, step);
  code.get(Local.Offset).by(W.Add, ram.offset).set(Local.Offset).op(W.Else);
  frame.charge(waitsIn(rom, instruction));
  code.get(Local.Offset).by(W.Add, rom.offset).set(Local.Offset).end();
  return { offset: 0, waits: 0 };
}

/** The host does the access, with the value in `Word.Data`, and charges for its wait states. */
function locateOnBus(frame: Frame, { key, instruction }: Step): Place {
  const { code, setting } = frame;
  const { op, rd, width } = instruction;
  const data = wordAddress(setting.layout, Word.Data);
  code.set(Local.Address);
  if (op === Op.Store) {
    code.i32(0);
    frame.push(rd).memory(W.Store, data);
  }
  code
    .get(Local.Fuel)
    .i32(key)
    .get(Local.Address)
    .i32(op === Op.Store ? -width : width);
  callHelper(code, Helper.Access).set(Local.Fuel);
  frame.exitIf(key, Exit.Surprise);
  code.i32(0).set(Local.Offset);
  return { offset: data, waits: 0 };
}

/** Whether it is translated for addresses that are not aligned. */
export const mayBeUnaligned = ({ instruction, site }: Step): boolean =>
  (site & Site.Unaligned) !== 0 && !isBlock(instruction.op) && instruction.width > 1;

/** Aligns the address on the stack, and leaves in `Local.Value` by how many bits a load is to be turned. */
function align(frame: Frame, { key, instruction: { width } }: Step): void {
  const { code, setting } = frame;
  code.tee(Local.Address).by(W.And, width - 1);
  code.by(W.Shl, 3).tee(Local.Value).if();
  code.loadAt(setting.layout.excuses + excuseOffset(key)).by(W.Ne, key | 1);
  frame.exitIf(key, Exit.Surprise);
  code.end().get(Local.Address).by(W.And, -width);
}

/** Leaves in `Local.Operand` the base plus a register offset. */
export function locate(frame: Frame, steps: readonly Step[], index: number): Place {
  const step = steps[index];
  const { instruction } = step;
  const { rn } = instruction;
  const { code, setting } = frame;
  const stride = strideOf(instruction);
  const distance = distanceOf(instruction);
  if (stride === undefined) {
    frame.push(rn);
    pushOperand(frame, instruction)
      .op(instruction.up ? W.Add : W.Sub)
      .set(Local.Operand);
  }
  if (instruction.growsStack) {
    if (stride === undefined) code.get(Local.Operand);
    else frame.push(rn).by(W.Add, stride);
    guardStack(frame, step);
  }
  const pushAddress = (): Code =>
    distance === undefined ? code.get(Local.Operand) : frame.push(rn).by(W.Add, distance);
  if (step.viaBus) {
    pushAddress();
    return locateOnBus(frame, step);
  }
  const isAligned = !mayBeUnaligned(step);
  const base = isAligned ? frame.constant(rn) : undefined;
  const offset = distance ?? constantOffset(frame, instruction);
  if (base !== undefined && offset !== undefined) return locateConstant(frame, step, (base + offset) | 0);
  const readsRom = !isStore(instruction.op) && (step.site & Site.Rom) !== 0;
  if (distance !== undefined && isAligned && !readsRom && reachesRam(frame, steps, index, distance)) {
    frame
      .push(rn)
      .by(W.Add, distance - setting.ram.start)
      .set(Local.Offset);
    guardMarks(frame, step);
  } else {
    pushAddress();
    if (!isAligned) align(frame, step);
    if (readsRom) return locateInEither(frame, step);
    locateInRam(frame, step);
  }
  return { offset: setting.ram.offset, waits: 0 };
}
