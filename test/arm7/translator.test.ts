import { describe, expect, it } from 'vitest';
import { assemble } from '../support/assemble.js';
import { type Bench, CODE, DEVICE, ROM } from './bench.js';
import { FLASH_WAITS, Twins } from './twins.js';

/** It keeps every register moving, so that it is translated and never skipped. */
const BUSY = '1: bl 2f; eor r1, r1, r0, ror #3; b 1b; 2: patched: add r0, r0, #1; str r1, [r6]; bx lr';
const ADD_TWO = Uint8Array.of(2, 0, 0x80, 0xe2);

function busy(address: number, source = BUSY) {
  const image = assemble(source, { address });
  const twins = new Twins(image).each((bench) => bench.set({ 6: 0x2000, 13: 0x3000 }));
  twins.run(5000);
  const { translator } = twins.translated.cpu;
  expect(translator.regions + translator.compiled).toBeGreaterThan(0);
  return { twins, translator, image };
}

function patch(bench: Bench, address: number) {
  bench.bytes(address, 4).set(ADD_TWO);
  bench.sim.rewritten.emit(bench.bytes(address, 4));
}

describe.each([
  ['ROM', ROM],
  ['RAM', CODE],
])('a translation of code in %s', (_, address) => {
  it('is dropped when a debugger writes the code, and when a snapshot brings the old code back', () => {
    const { twins, image } = busy(address);
    const snapshots = new Map([twins.interpreted, twins.translated].map((bench) => [bench, bench.sim.state.save()]));
    twins.each((bench) => patch(bench, image.addressOf('patched'))).run(5000);
    twins.each((bench) => bench.sim.state.restore(snapshots.get(bench))).run(5000);
  });

  it('outlasts snapshots, and breakpoints that come and go elsewhere', () => {
    const { twins, translator } = busy(address);
    const { compiled, regions } = translator;
    // Runs of one cycle would earn the code a fine region.
    translator.tuning.fine = Infinity;
    for (const breakpoints of [[address + 0x400], [], [address + 0x400]]) {
      twins.each(({ cpu, sim }) => {
        cpu.debug.configure(breakpoints, []);
        sim.state.restore(sim.state.save());
      });
      twins.run(1);
      expect([translator.compiled, translator.regions]).toEqual([compiled, regions]);
    }
  });

  it('gives way to a new breakpoint in it, and to a new watchpoint on its data', () => {
    const { twins, image } = busy(address);
    twins.each(({ cpu }) => cpu.debug.configure([image.addressOf('patched') + 4], []));
    for (let stops = 0; stops < 20; stops++) {
      expect(twins.run(5000)).toEqual({ reason: 'breakpoint' });
      twins.each(({ cpu }) => cpu.debug.excuse(cpu.registers.pc, false));
    }
    twins.each(({ cpu }) => cpu.debug.configure([], [{ kind: 'write', address: 0x2003, length: 1 }]));
    for (let stops = 0; stops < 20; stops++) {
      expect(twins.run(5000)).toEqual({ reason: 'watchpoint', kind: 'write', address: 0x2003 });
      twins.each(({ cpu }) => cpu.debug.excuse(cpu.registers.pc, true));
    }
  });
});

it('a second machine takes the translations of the first', () => {
  const source = `${BUSY}; .word 0x2138`.replace('ror #3', 'ror #5');
  expect(busy(ROM, source).translator.compiled).toBeGreaterThan(0);
  expect(busy(ROM, source).translator.compiled).toBe(0);
});

it('code that rewrites its next instruction runs the new one', () => {
  const { twins } = busy(CODE, '1: ldr r2, 2f; eor r2, r2, #3; str r2, 2f; 2: add r0, r0, #1; eor r1, r0; b 1b');
  twins.run(20_000);
});

it('a change of wait states counts from the next instruction', () => {
  const { twins } = busy(ROM, `ldr r7, =${DEVICE}; 1: add r0, #1; tst r0, #63; streq r0, [r7]; eor r1, r0; b 1b`);
  twins.each(({ bus, sim }) => {
    bus.onDeviceWrite = (value) => {
      Object.assign(bus, { rom: { ...bus.rom, waits: { ...FLASH_WAITS, sequential: (value >> 6) % 3 } } });
      sim.scheduler.endSlice();
    };
  });
  twins.run(50_000);
});

it('a read watchpoint sees a constant in ROM', () => {
  const { twins, image } = busy(ROM, '1: ldr r2, constant; eor r1, r2, r1, ror #1; b 1b; constant: .word 5');
  const address = image.addressOf('constant');
  twins.each(({ cpu }) => cpu.debug.configure([], [{ kind: 'read', address, length: 4 }]));
  expect(twins.run(5000)).toEqual({ reason: 'watchpoint', kind: 'read', address });
});

it.each([
  ['calls that never return', '1: eor r0, r0, lr, ror #1; bl 1b'],
  [
    'recursion thirty thousand deep',
    'mov sp, #0x100000; 2: ldr r0, =30000; bl 1f; b 2b; 1: push {lr}; subs r0, #1; blne 1b; pop {pc}',
  ],
  [
    'tasks that switch stacks',
    `adr r0, 2f; mov r5, #0x2800; str r0, [r5]
     1: eor r1, r1, sp, ror #3; bl 3f; b 1b
     2: eor r2, r2, sp, ror #5; bl 3f; b 2b
     3: push {lr}; mov r0, sp; mov sp, r5; mov r5, r0; pop {pc}`,
  ],
])("%s cannot overflow the host's stack", (_, source) => {
  busy(ROM, source).twins.run(1_500_000);
});

it('a jump through a table reaches cases that it has seen and cases that it has not', () => {
  const cases = Array.from({ length: 12 }, (_, index) => index);
  const { twins } = busy(
    ROM,
    `mov r3, #5; 1: add r0, #1; cmp r0, r3; movhi r0, #0; ldr pc, [pc, r0, lsl #2]; nop
     .word ${cases.map((index) => `case${index}`)}
     ${cases.map((index) => `case${index}: eor r1, r0, r1, ror #${index + 1}; b 1b`).join('\n')}`,
  );
  twins.each((bench) => bench.set({ 3: 11 })).run(20_000);
});

it('a call through a pointer reaches functions that it has seen, in either state, and others', () => {
  const { twins } = busy(
    ROM,
    `mov r4, #0; adr r5, table
    1: add r1, #1; and r2, r1, r4; ldr r3, [r5, r2, lsl #2]; mov lr, pc; bx r3; eor r8, r0, r8, ror #1; b 1b
    table: .word 2f, 3f, 4f + 1, 5f, 6f, 2f, 4f + 1, 6f
    2: add r0, #1; bx lr; 3: add r0, #20; bx lr; 5: add r0, #40; bx lr; 6: add r0, #50; b 1b
    .thumb; 4: adds r0, #30; bx lr`,
  );
  for (const mask of [3, 7]) {
    twins.each((bench) => bench.set({ 4: mask })).run(5000);
    // Only a new translation knows the targets that were seen.
    twins.each(({ bus }) => Object.assign(bus, { rom: { ...bus.rom, waits: { ...FLASH_WAITS, jump: mask } } }));
    twins.run(5000);
  }
});

it.each([
  ['ldrb', 'byte', ''],
  ['ldrsb', 'byte', ''],
  ['ldrh', 'hword', 'lsls r0, #1'],
])('a Thumb switch whose helper reads the table after the call with %s reaches every case', (load, entry, scale) => {
  const cases = Array.from({ length: 7 }, (_, index) => `case${index}`);
  const source = `1: adds r2, #1; cmp r2, #6; bls 2f; movs r2, #0; 2: movs r0, r2; bl 4f
    3: .${entry} ${cases.map((name) => `(${name} - 3b) / 2`)}; .balign 2
    ${cases.map((name, index) => `${name}: lsls r4, r3, #${index + 1}; eors r3, r4; adds r3, r2; b 1b`).join('\n')}
    4: push {r1}; mov r1, lr; subs r1, #1; ${scale}; ${load} r1, [r1, r0]; lsls r1, #1; add lr, r1; pop {r1}; bx lr`;
  const twins = new Twins(assemble(source, { address: ROM, thumb: true })).each((bench) => bench.set({ 13: 0x3000 }));
  const { translator } = twins.translated.cpu;
  translator.tuning.hot = 20;
  twins.run(20_000);
  expect(translator.regions).toBeLessThan(4);
});
