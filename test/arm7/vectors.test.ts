/** The SingleStepTests vectors for the ARM7TDMI. Their README explains the format and the tags. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { type Bus, NO_WAITS } from '../../src/arm7/bus.js';
import { Cpu } from '../../src/arm7/cpu.js';
import { Mode, type RegisterFile } from '../../src/arm7/register-file.js';
import { Simulation } from '../../src/sim/simulation.js';

const DIRECTORY = fileURLToPath(new URL('../../../shared/data/arm7tdmi-vectors/', import.meta.url));
const present = existsSync(DIRECTORY);

/** The architecture gives these no result. */
const UNPREDICTABLE = 'r15 overlap sbz no-spsr psr-bad post-w user-bank-wb empty-list pc-unaligned'.split(' ');
/** Each is a module to compile, so of each file only the first are translated. */
const TRANSLATED_CASES = 30 * Number(process.env.GHOSTLINK_SEEDS ?? 2);
const CARRY_AND_OVERFLOW = 0x30000000;
const RESERVED_BITS = 0x0fffff00;
/** In the order of the `spsr` array. */
const BANKS = { fiq: Mode.Fiq, svc: Mode.Supervisor, abt: Mode.Abort, irq: Mode.Irq, und: Mode.Undefined };

const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
const bankedIn = (mode: Mode) => range(mode === Mode.Fiq ? 8 : 13, 14);
const truncate = (value: number, width: number) => (value & (-1 >>> (32 - 8 * width))) >>> 0;
const aligned = ([address, width, value]: number[]) => [(address & -width) >>> 0, width, truncate(value, width)];

function setState(registers: RegisterFile, state) {
  registers.cpsr = state.cpsr;
  for (const register of range(0, 14)) registers.set(register, state.r[register], Mode.User);
  for (const [index, [name, mode]] of Object.entries(BANKS).entries()) {
    for (const [at, register] of bankedIn(mode).entries()) registers.set(register, state[name][at], mode);
    registers.setSpsr(state.spsr[index], mode);
  }
  registers.pc = state.r[15] - 8;
}

function stateOf(registers: RegisterFile) {
  const read = (numbers: number[], mode: Mode) => numbers.map((register) => registers.get(register, mode));
  return {
    r: [...read(range(0, 14), Mode.User), (registers.pc + (registers.thumb ? 4 : 8)) >>> 0],
    ...Object.fromEntries(Object.entries(BANKS).map(([name, mode]) => [name, read(bankedIn(mode), mode)])),
    cpsr: registers.cpsr,
    spsr: Object.values(BANKS).map((mode) => registers.getSpsr(mode)),
  };
}

/** Returns a function that runs one case, on a bus that serves its reads and records every access. */
function player() {
  const sim = new Simulation(1);
  const code = sim.allocateWords(1);
  const nowhere = { start: 0, size: 0, offset: 0, waits: NO_WAITS };
  let served: number[][];
  let reads: number[][];
  let writes: number[][];
  const bus: Bus = {
    ram: nowhere,
    rom: nowhere,
    codeWindow: (start) => ({ start, size: 4, offset: code.byteOffset, waits: NO_WAITS }),
    dataWaits: () => 0,
    read(address, width) {
      const value = truncate(served[reads.length]?.[2] ?? 0, width);
      reads.push([address >>> 0, width, value]);
      return value;
    },
    write: (address, width, value) => writes.push([address >>> 0, width, value >>> 0]) > 0,
  };
  const cpu = new Cpu(sim, bus);
  return (vector) => {
    [served, reads, writes] = [vector.reads, [], []];
    code[0] = vector.opcode;
    setState(cpu.registers, vector.initial);
    cpu.run(Number.POSITIVE_INFINITY, true);
    return { state: stateOf(cpu.registers), reads, writes };
  };
}

/** The same through the translator, on a bus whose ROM is the instruction and whose RAM is around its accesses. */
function translatedPlayer() {
  const sim = new Simulation(1);
  const code = sim.allocateWords(1);
  const data = sim.allocateBytes(128);
  const ram = { start: 0, size: data.length, offset: data.byteOffset, waits: NO_WAITS };
  const bus = {
    ram,
    rom: ram,
    codeWindow: (start: number) => ({ start, size: 4, offset: code.byteOffset, waits: NO_WAITS }),
    dataWaits: () => 0,
    read: () => undefined,
    write: () => false,
  };
  const cpu = new Cpu(sim, bus);
  Object.assign(cpu.translator.tuning, { hot: 1, patience: 0, absence: 0 });
  return (vector) => {
    const pc = (vector.initial.r[15] - 8) | 0;
    const [first = pc + 0x1000] = [...vector.reads, ...vector.writes].map(([address]) => address);
    const at = (address: number) => Buffer.from(data.buffer, data.byteOffset + ((address - ram.start) | 0));
    ram.start = (first & ~3) | 0;
    bus.rom = bus.codeWindow(pc);
    code[0] = vector.opcode;
    // An access near pc puts the RAM over the instruction.
    if ((pc - ram.start) >>> 0 < ram.size) at(pc).writeInt32LE(code[0]);
    for (const [address, width, value] of vector.reads.map(aligned)) at(address).writeUIntLE(value, 0, width);
    setState(cpu.registers, vector.initial);
    cpu.debug.configure([vector.final.r[15] - (vector.final.cpsr & 0x20 ? 4 : 8)], []);
    cpu.run(sim.crystal.now + 100);
    const writes = vector.writes
      .map(aligned)
      .map(([address, width]) => [address, width, at(address).readUIntLE(0, width)]);
    return {
      state: stateOf(cpu.registers),
      reads: vector.reads.map(aligned),
      writes,
      compiled: cpu.translator.compiled,
    };
  };
}

function casesIn(file: string) {
  const lines = gunzipSync(readFileSync(DIRECTORY + file))
    .toString()
    .trim();
  return lines.split('\n').map((line) => JSON.parse(line));
}

function check(vector, result) {
  const { tags, final, index, opcode } = vector;
  const open =
    (tags.includes('mul-flags') ? CARRY_AND_OVERFLOW : 0) | (tags.includes('psr-reserved') ? RESERVED_BITS : 0);
  const masked = (state) => ({ ...state, cpsr: (state.cpsr & ~open) >>> 0 });
  const { state, reads, writes } = result;
  expect({ state: masked(state), reads, writes }, `case ${index}, opcode ${opcode.toString(16)}`).toEqual({
    state: masked(final),
    reads: vector.reads.map(aligned),
    writes: vector.writes.map(aligned),
  });
  return result;
}

describe.skipIf(!present)('the ARM7TDMI single-instruction vectors', () => {
  const files = present ? readdirSync(DIRECTORY).filter((name) => name.endsWith('.jsonl.gz')) : [];

  it('are all there', () => expect(files).toHaveLength(19));

  it.each(files)('every well-defined case of %s gives its registers and its accesses', (file) => {
    const cases = casesIn(file).filter(({ tags }) => !tags.some((tag) => UNPREDICTABLE.includes(tag)));
    expect(cases.length).toBeGreaterThan(100);
    const play = player();
    for (const vector of cases) check(vector, play(vector));

    const translate = translatedPlayer();
    const results = cases.slice(0, TRANSLATED_CASES).map((vector) => check(vector, translate(vector)));
    expect(results.at(-1).compiled).toBeGreaterThan(results.length * 0.9);
  });
});
