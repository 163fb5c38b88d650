import { decodeArm } from './decode-arm.js';
import { decodeThumb } from './decode-thumb.js';
import type { Instruction } from './instruction.js';

enum Cache {
  /** The entries by address are few at first, as each page of them adds to start-up. */
  FirstEntries = 0x1000,
  MostEntries = 0x40000,
  Opcodes = 0x10000,
}

/** By the T bit, then by opcode. All machines share them. */
const decoded = [new Map<number, Instruction>(), new Map<number, Instruction>()];

function decode(opcode: number, thumb: number): Instruction {
  const known = decoded[thumb];
  let instruction = known.get(opcode);
  if (instruction) return instruction;
  if (known.size === Cache.Opcodes) known.clear();
  instruction = thumb ? decodeThumb(opcode) : decodeArm(opcode);
  known.set(opcode, instruction);
  return instruction;
}

// In both, `at` is an offset in linear memory and `thumb` is the T bit.

export const entryAt = (entries: readonly Instruction[], at: number, thumb: number): number =>
  (at >> (2 - thumb)) & (entries.length - 1);

export const opcodeAt = (words: Int32Array, at: number, thumb: number): number =>
  (words[at >> 2] >> ((at & (thumb << 1)) << 3)) & (0xffff | (thumb - 1));

const placed: Instruction[][] = [decodeArm(0), decodeThumb(0)].map((blank) =>
  new Array(Cache.FirstEntries).fill(blank),
);
const misses = [0, 0];

function place(at: number, thumb: number, opcode: number): Instruction {
  const known = placed[thumb];
  // Wherever an address now leads, its entry is there.
  if (++misses[thumb] > known.length && known.length < Cache.MostEntries)
    placed[thumb] = known.concat(known, known, known);
  const entries = placed[thumb];
  const instruction = decode(opcode, thumb);
  entries[entryAt(entries, at, thumb)] = instruction;
  return instruction;
}

/**
 * Decoded instructions by address. An entry counts only if its opcode is the one in memory, so none is ever stale, and
 * all machines share them.
 */
export class DecodeCache {
  /** By the T bit, then by `entryAt`. */
  readonly entries = placed;

  constructor(private readonly words: Int32Array) {}

  fetch(at: number, thumb: number): Instruction {
    const opcode = opcodeAt(this.words, at, thumb);
    const entries = this.entries[thumb];
    const instruction = entries[entryAt(entries, at, thumb)];
    return instruction.opcode === opcode ? instruction : place(at, thumb, opcode);
  }
}
