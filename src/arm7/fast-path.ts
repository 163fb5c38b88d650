import { calculate } from './alu.js';
import type { MemoryWindow } from './bus.js';
import { conditionPasses } from './conditions.js';
import type { Core } from './core.js';
import type { DataPort } from './data-port.js';
import { suspectOf } from './debug-unit.js';
import { type DecodeCache, entryAt, opcodeAt } from './decode-cache.js';
import { Condition, Op, Operand, Reg } from './instruction.js';
import { Slot } from './register-file.js';
import { Cycles, isNearBranch, refillCycles } from './timing.js';

/** Runs code in one window from pc on, and returns how many instructions that was. It may leave a jump to its caller. */
export type FastPath = (code: MemoryWindow, jumps: boolean) => number;

/**
 * A short cut for the instructions that make up most of compiled code: branches inside `code`, ALU operations with at
 * most a constant shift, and aligned loads and stores of unmarked RAM. It stops before any other. It adds no behaviour:
 * the interpreter gives the same results without it.
 *
 * It is written for V8, which inlines all that it calls and, while a process has one machine, takes the arrays of the
 * closure as constants. `| 0` and `=== true` spare the checks for overflow and for other kinds of truth.
 */
export function fastPathOf(core: Core, port: DataPort, cache: DecodeCache): FastPath {
  const r = core.registers.words;
  const { budget } = core.scheduler;
  const { words, halves, bytes } = port;
  const marks = core.marks.bytes;
  const { suspects } = core.debug;

  return (code, jumps) => {
    const { ram } = core.bus;
    const ramStart = ram.start | 0;
    const ramSize = ram.size | 0;
    const ramOffset = ram.offset | 0;
    const codeStart = code.start | 0;
    const codeSize = code.size | 0;
    const codeOffset = code.offset | 0;
    const thumb = r[Slot.Thumb];
    const size = 4 >> thumb;
    const entries = cache.entries[thumb];
    const { waits } = code;
    const sequential = waits.sequential | 0;
    const lineStart = thumb ? 0 : waits.lineStart | 0;
    let pc = r[Slot.Pc];
    let cyclesLeft = budget[0];
    let executed = 0;

    while (cyclesLeft > 0 && (pc - codeStart) >>> 0 < codeSize && suspects[suspectOf(pc)] === 0) {
      const at = (pc - codeStart + codeOffset) | 0;
      const instruction = entries[entryAt(entries, at, thumb)];
      if (instruction.opcode !== opcodeAt(words, at, thumb)) break;
      const { op, condition, rd, rn, operand, amount } = instruction;
      let { cycles } = instruction;
      let next = (pc + size) | 0;
      r[Reg.Pc] = (next + size) | 0;

      if (condition !== Condition.Always && !conditionPasses(r, condition)) {
        cycles = Cycles.Fetch;
      } else if (op === Op.Branch) {
        next = (next + size + instruction.immediate) | 0;
        if (jumps === false || (next - codeStart) >>> 0 >= codeSize) break;
        cycles = (cycles + refillCycles(waits, isNearBranch(instruction, size))) | 0;
      } else {
        if (rd === Reg.Pc || operand > Operand.Asr || amount === 32 || instruction.growsStack === true) break;
        let right = instruction.immediate;
        // The shifter's carry, if `amount` is not zero.
        let carry = right >>> 31;
        if (operand !== Operand.Immediate) {
          right = r[instruction.rm];
          if (operand === Operand.Lsl) {
            carry = (right >> (32 - amount)) & 1;
            right <<= amount;
          } else if (operand !== Operand.Register) {
            carry = (right >> (amount - 1)) & 1;
            right = operand === Operand.Lsr ? (right >>> amount) | 0 : right >> amount;
          }
        }

        if (op <= Op.Mvn) {
          calculate(r, instruction, right, amount === 0 ? r[Slot.C] : carry);
        } else if (op === Op.Load || op === Op.Store) {
          const { width } = instruction;
          const indexed = (instruction.up === true ? r[rn] + right : r[rn] - right) | 0;
          const inRam = ((instruction.preIndexed === true ? indexed : r[rn]) - ramStart) | 0;
          if (inRam >>> 0 >= ramSize || (inRam & (width - 1)) !== 0 || marks[inRam >> 2] !== 0) break;
          const data = (inRam + ramOffset) | 0;
          const stored = r[rd];
          if (instruction.writesBack === true) r[rn] = indexed;
          if (op === Op.Load) {
            const unused = 32 - (width << 3);
            const topmost = (words[data >> 2] >> ((data & 3) << 3)) << unused;
            r[rd] = instruction.signed === true ? topmost >> unused : (topmost >>> unused) | 0;
          } else if (width === 4) words[data >> 2] = stored;
          else if (width === 2) halves[data >> 1] = stored;
          else bytes[data] = stored;
        } else {
          break;
        }
      }

      cyclesLeft = (cyclesLeft - cycles - sequential - ((pc & 15) === 0 ? lineStart : 0)) | 0;
      pc = next;
      executed = (executed + 1) | 0;
    }

    r[Slot.Pc] = pc;
    budget[0] = cyclesLeft;
    return executed;
  };
}
