/** Firmware that keeps changing what its translations depend on. The interpreter is the specification. */
import { expect, it, vi } from 'vitest';
import { Interpreter } from '../../src/arm7/interpreter.js';
import { boot, firmware } from '../findings/firmware.js';

const HEADER = `
  #define SYSTEM(offset) REG(0xE01FC000 + (offset))
  #define KERNEL(name, step) static NOINLINE unsigned name(unsigned laps) \\
    { unsigned sum = count; while (laps--) { sum = step; __asm__ volatile("" : "+r"(sum)); } return sum; }
  KERNEL(first, 3 * sum + laps) KERNEL(second, (sum ^ laps) + (sum >> 3)) KERNEL(third, sum + laps * laps)
  typedef unsigned Kernel(unsigned);
  unsigned overlay[16];
  static NOINLINE unsigned inOverlay(Kernel *kernel, unsigned laps) {
    for (int word = 0; word < 16; word++) ((volatile unsigned *)overlay)[word] = ((unsigned *)kernel)[word];
    return ((Kernel *)overlay)(laps);
  }`;

/** The share of the instructions that the translator leaves to the interpreter, once it has settled. */
function interpretedShare(lap: string) {
  const program = firmware(`${HEADER} int main(void) { for (unsigned turn = 0;; turn++) { ${lap} } }`);
  const [wanted, got] = (['interpreter', 'translator'] as const).map((engine) => {
    const rig = boot(program);
    const { machine } = rig;
    machine.cpu.engine = engine;
    rig.run(0.3);
    const settled = machine.instructions;
    let interpreted = 0;
    const { run } = Interpreter.prototype;
    const spy = vi.spyOn(Interpreter.prototype, 'run').mockImplementation(function (extent) {
      const before = machine.instructions;
      const trap = run.call(this, extent);
      interpreted += machine.instructions - before;
      return trap;
    });
    rig.run(0.1);
    spy.mockRestore();
    const state = [machine.cycles, machine.instructions, ...machine.cpu.registers.words, rig.read('count')];
    return { state, share: interpreted / (machine.instructions - settled) };
  });
  expect(got.state).toEqual(wanted.state);
  expect(wanted.share).toBe(1);
  return got.share;
}

it.each([
  ['turns the MAM off for a short call', 'SYSTEM(0) = 0; count = first(5); SYSTEM(0) = 2; count = second(200);'],
  [
    'maps the vectors to SRAM for a short call',
    'SYSTEM(0x40) = 2; count = first(5); SYSTEM(0x40) = 1; count = second(200);',
  ],
  ['goes through twelve MAM settings', 'SYSTEM(0) = turn % 3; SYSTEM(4) = 3 + turn % 4; count = first(2000);'],
  [
    'copies three overlays to one place by turns',
    'count = inOverlay(first, 500); count = inOverlay(second, 500); count = inOverlay(third, 500);',
  ],
])('firmware that %s stays translated', (_, lap) => {
  expect(interpretedShare(lap)).toBeLessThan(0.25);
});
