import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { DebugSections, Image } from '../../src/image/image.js';
import { LineTable, placeOf } from '../../src/image/lines.js';
import { parseImage } from '../../src/image/parse-image.js';
import { SymbolTable } from '../../src/image/symbols.js';
import { assemble, compile } from '../support/assemble.js';
import { scratchFile } from '../support/command.js';
import { bundledImage } from '../support/firmware.js';

const SOURCE = `static int square(int x) { return x * x; }
int unused(int x) {
  return x + 1;
}
int main(void) {
  static volatile int sum;
  for (int i = 0; i < sum + 9; i++)
    sum -= square(i);
  return sum;
}`;

/** Compares each halfword of every function from `from` up. */
function expectAsAddr2line(elf: Uint8Array, from = 0) {
  const image = parseImage(elf);
  const addresses = image.symbols
    .filter(({ kind, address }) => kind === 'function' && address >= from)
    .flatMap(({ address, size }) => Array.from({ length: size / 2 }, (_, index) => address + 2 * index));
  const input = addresses.map((address) => address.toString(16)).join('\n');
  const theirs = execFileSync('arm-none-eabi-addr2line', ['-e', scratchFile('a.elf', elf)], {
    input,
    encoding: 'utf8',
    maxBuffer: 1 << 26,
  });
  const table = new LineTable(image);
  const ours = addresses.map((address) => table.at(address)).map((at) => (at ? `${at.file}:${at.line}` : '?'));
  const expected = theirs
    .trim()
    .split('\n')
    .map((line) => (/:[?0]$/.test(line) ? '?' : posix.normalize(line.replace(/ \(disc.*/, ''))));
  expect(ours.filter((line) => line !== '?').length).toBeGreaterThan(10);
  expect(ours).toEqual(expected);
  // A table's first answers come from only some of its units.
  for (let index = 0; index < addresses.length; index += Math.ceil(addresses.length / 60)) {
    const at = new LineTable(image).at(addresses[index]);
    expect(at ? `${at.file}:${at.line}` : '?').toBe(expected[index]);
  }
}

const word = (value: number) => [0, 8, 16, 24].map((shift) => (value >>> shift) & 0xff);
const text = (value: string) => [...Buffer.from(`${value}\0`, 'latin1')];

function imageWith(sections: Partial<DebugSections>): Image {
  const none = new Uint8Array(0);
  const debug = {
    line: none,
    line_str: none,
    info: none,
    abbrev: none,
    aranges: none,
    str: none,
    str_offsets: none,
    ...sections,
  };
  return { segments: [], symbols: [], debug };
}

/** A version 2 unit whose special opcode 10 + 4 * halfwords + lines adds a row. */
function unit(folder: string, file: string, program: number[]) {
  const header = [2, 1, 0, 4, 10, 0, 1, 1, 1, 1, 0, 0, 0, 1, ...text(folder), 0, ...text(file), 1, 0, 0, 0];
  const body = [2, 0, ...word(header.length), ...header, ...program];
  return [...word(body.length), ...body];
}

describe('source lines', () => {
  it.each([
    ['-gdwarf-2', '-O0'],
    ['-gdwarf-3', '-O2'],
    ['-gdwarf-4', '-mthumb'],
    ['-gdwarf-5', '-O2'],
    ['-gdwarf-4', '-gno-as-loc-support'],
    ['-gdwarf-5', '-gno-as-loc-support'],
  ])('agree with addr2line for %s %s', (...flags) => {
    const program = compile(SOURCE, { flags });
    expectAsAddr2line(program.elf, program.addressOf('unused'));
  });

  it('agree with addr2line for the C++ of the demo, above the lines that the linker discarded', () => {
    expectAsAddr2line(readFileSync(bundledImage('mixed')), 0x400);
  });

  it('of a discarded function are dropped, and those of the code that really is at 0 are kept', () => {
    const source = `.file 1 "start.S"; .file 2 "unused.c"; .loc 1 7; nop; .loc 1 8; nop; loop: .loc 1 9; b loop
      .section .text.short, "ax"; .loc 2 20; nop
      .section .text.long, "ax"; .loc 2 30; .rept 9; nop; .endr`;
    const program = assemble(source, { flags: ['-g0', '-Wl,--gc-sections'] });
    const lines = new LineTable(program);
    expect([0, 4, 8, 12].map((address) => lines.at(address)?.line)).toEqual([7, 8, 9, undefined]);
    expect(placeOf(4, new SymbolTable(program.symbols), lines)).toEqual({
      function: '_start',
      file: posix.resolve('start.S'),
      line: 8,
    });
  });

  it('of a discarded function do not stand in for start-up code that has none', () => {
    const source = 'nop; b .; .file 1 "unused.c"; .section .text.unused, "ax"; .loc 1 20; nop; nop';
    expect(new LineTable(assemble(source, { flags: ['-g0', '-Wl,--gc-sections'] })).spans).toEqual([]);
  });

  it('are read with Windows paths, a Thumb bit, files defined on the way and padding, after a damaged unit', () => {
    const second = [3, ...text('b.h'), 0, 0, 0];
    const program = [
      0,
      5,
      2,
      ...word(0x101),
      10 + 2,
      0,
      second.length,
      ...second,
      4,
      2,
      10 + 8 + 1,
      2,
      1,
      0,
      1,
      1,
      0,
      0,
      0,
    ];
    const line = Uint8Array.from([...word(3), 9, 9, 9, ...word(0), ...unit('C:\\B\xfcro\\obj\\', '..\\a.c', program)]);
    const table = new LineTable(imageWith({ line }));
    expect([0x100, 0x104, 0x106].map((address) => table.at(address))).toEqual([
      { file: 'C:/Büro/a.c', line: 3 },
      { file: 'b.h', line: 4 },
      undefined,
    ]);
  });

  it('never throw, whatever is damaged', () => {
    const program = compile(SOURCE, { flags: ['-gno-as-loc-support'] });
    const damage = fc.tuple(fc.constantFrom('line', 'info', 'abbrev', 'line_str'), fc.nat(200), fc.nat(255));
    const property = fc.property(fc.array(damage, { minLength: 1 }), (changes) => {
      const debug = structuredClone(program.debug) as DebugSections;
      for (const [section, offset, byte] of changes) debug[section][offset] = byte;
      for (const { start, end } of new LineTable({ ...program, debug }).spans)
        expect(end).toBeGreaterThanOrEqual(start);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('stop at a table of endless empty entries', () => {
    const header = [2, 1, 1, 0, 4, 1, 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f];
    const body = [5, 0, 4, 0, ...word(header.length), ...header];
    expect(new LineTable(imageWith({ line: Uint8Array.from([...word(body.length), ...body]) })).spans).toEqual([]);
  });

  it("a C function's static variable is found by its own name", () => {
    const program = compile(SOURCE);
    expect(new SymbolTable(program.symbols).find('sum')).toMatchObject({ address: 0x40000000, size: 4 });
  });
});
