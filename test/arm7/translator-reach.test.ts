/** Code that must stay translated. The interpreter's calls are counted, so no test here depends on the clock. */
import { afterEach, expect, it, vi } from 'vitest';
import { Interpreter } from '../../src/arm7/interpreter.js';
import { assemble } from '../support/assemble.js';
import { ROM } from './bench.js';
import { Twins } from './twins.js';

const CYCLES = 100_000;
const HANDLERS = assemble('b .; b .; b .; b .; b .; b .; subs pc, lr, #4');
const STIR = 'add r0, r0, #1; eor r1, r0, r1, ror #3; and r2, r0, #7';

afterEach(() => vi.restoreAllMocks());

function twinsOf(source: string) {
  const image = assemble(source, { address: ROM });
  const twins = new Twins({ ...image, segments: [...HANDLERS.segments, ...image.segments] });
  return twins.each((bench) => {
    bench.bytes(0x2000, 16).set([0x81, 0x92, 0x23, 0xb4, 0x45, 0x56, 0xe7, 0x78, 0x89, 0x1a, 0xab]);
    bench.set({ 6: 0x2000, 7: ROM, 8: 0x1000, 13: 0x3000 });
  });
}

/** How often the warm translator calls on the interpreter. A lap here takes less than 100 cycles. */
function interpreterCalls(twins: Twins) {
  twins.run(3 * CYCLES);
  const run = vi.spyOn(Interpreter.prototype, 'run');
  twins.translated.run(CYCLES);
  const calls = run.mock.calls.length;
  run.mockRestore();
  twins.interpreted.run(CYCLES);
  twins.run(CYCLES);
  return calls;
}

it.each([
  'swp r3, r1, [r6]; swpb r1, r1, [r6]; add r1, r3',
  'stmia r6, {r1, r12-lr}^; nop; ldmia r6, {r3, sp, lr}^; nop; add r1, r3',
  'msr cpsr_c, #0xd2; add lr, r1; msr cpsr_c, #0xd3',
  'mrs r3, cpsr; msr spsr_fsxc, r3; adr lr, 2f; movs pc, lr; 2:',
  ...['ldr', 'ldrh', 'ldrsh'].flatMap((load) => ['r6', 'r7'].map((base) => `${load} r3, [${base}, r2]; add r1, r3`)),
  'str r1, [r6, r2]; strh r0, [r6, #9]',
  'mov r4, r6; ldr r3, [r4, #1]!; ldr r5, [r4], r2; add r1, r3; add r1, r5',
])('a loop with `%s` needs no interpreter', (body) => {
  const twins = twinsOf(`1: ${STIR}; ${body}; b 1b`);
  twins.excusesUnaligned = true;
  expect(interpreterCalls(twins)).toBeLessThan(100);
});

it('every unaligned access gives notice until it is excused', () => {
  expect(interpreterCalls(twinsOf(`1: ${STIR}; ldr r3, [r6, #1]; b 1b`))).toBeGreaterThan(1000);
});

it('code that is often interrupted needs no interpreter, either before or after', () => {
  const twins = twinsOf(`msr cpsr_c, #0x13; 1: ${Array(8).fill(STIR).join(';')}; b 1b`).interruptAt([97, 131, 113]);
  expect(interpreterCalls(twins)).toBeLessThan(100);
});

it('a routine that is copied to RAM before each call keeps its translation', () => {
  const twins = twinsOf(`1: adr r3, 2f; ldm r3, {r3-r5, r9}; stm r8, {r3-r5, r9}; mov lr, pc; bx r8; b 1b
    2: ${STIR}; bx lr`);
  twins.run(CYCLES);
  const endSlice = vi.spyOn(twins.translated.sim.scheduler, 'endSlice');
  twins.run(CYCLES);
  expect(endSlice.mock.calls.length).toBeLessThan(100);
});

it('a callee that was linked late can still be changed', () => {
  const twins = twinsOf(
    `1: ${STIR}; cmp r0, #0x1000; blhi 2f; b 1b; .space 0x100; 2: ${Array(30).fill(STIR).join(';')}; bx lr`,
  );
  twins.translated.cpu.translator.tuning.hot = 20;
  twins.run(5 * CYCLES);
  twins.each((bench) => {
    const immediate = bench.bytes(ROM + 24 + 0x100, 1);
    immediate[0] = 2;
    bench.sim.rewritten.emit(immediate);
  });
  const { compiled } = twins.translated.cpu.translator;
  twins.run(CYCLES);
  expect(twins.translated.cpu.translator.compiled).toBeGreaterThan(compiled);
});
