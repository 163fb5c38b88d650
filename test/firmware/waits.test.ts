/** Polling loops on the whole chip. The interpreter is the specification. */
import { describe, expect, it, vi } from 'vitest';
import { boot, firmware } from '../findings/firmware.js';

const HEADER = `
  #define WDFEED (*(volatile unsigned char *)0xE0000008)
  #define WDTV REG(0xE000000C)
  #define T0TC REG(0xE0004008)
  #define IO0(offset) REG(0xE0028000 + (offset))
  static NOINLINE void feed(void) { WDFEED = 0xAA; WDFEED = 0x55; }
  #define VIC(offset) REG(0xFFFFF000 + (offset))
  static NOINLINE void feedMasked(void) { unsigned on = VIC(0x10); VIC(0x14) = ~0u; feed(); VIC(0x10) = on; }
  static void arm(unsigned count) { REG(0xE0000004) = count; REG(0xE0000000) = 3; feed(); }
  IRQ void onTick(void) { T0IR = 1; count = 3 * count + WDTV; VICVectAddr = 0; }`;

function run(body: string) {
  const program = firmware(`${HEADER} int main(void) { ${body} }`);
  const [wanted, got] = (['interpreter', 'translator'] as const).map((engine) => {
    const rig = boot(program);
    const { machine } = rig;
    machine.cpu.engine = engine;
    Object.assign(machine.cpu.translator.tuning, { patience: 0, visits: 3 });
    const reads = vi.spyOn(machine.cpu.bus, 'read');
    const { vic } = machine.chip;
    let timesRequesting = 0;
    vic.changed.listen(() => (timesRequesting += +(vic.irqStatus !== 0)));
    const moments = Array.from({ length: 12 }, (_, index) => {
      rig.run(0.003 + 0.00017 * index);
      const seen = [0xe000000c, 0xe0028000, 0xfffff010].map((address) => machine.peekNumber(address));
      return [
        machine.cycles,
        machine.instructions,
        ...machine.cpu.registers.words,
        rig.read('count'),
        timesRequesting,
        ...seen,
      ];
    });
    return { rig, moments, reads: reads.mock.calls.length };
  });
  expect(got.moments).toEqual(wanted.moments);
  expect(got.rig.findings).toEqual(wanted.rig.findings);
  const { machine } = got.rig;
  const shares = { skipped: machine.cpu.translator.skipped / machine.instructions, reads: got.reads / wanted.reads };
  return { ...shares, rules: got.rig.rules() };
}

describe('a loop that feeds the watchdog', () => {
  it.each([
    ['and polls a UART', 'arm(5000); while (!(U0(0x14) & 1)) feed();', []],
    ['twice a lap', 'arm(5000); for (;;) { feed(); IO0(0); feed(); }', []],
    ['that is off', 'for (;;) feed();', []],
    [
      'with interrupts masked, while a handler reads its count',
      `arm(5000); attach(0, 4, onTick); startTimer(0, 9001);
       for (;;) { __asm__ volatile("msr cpsr_c, #0x9F"); feed(); __asm__ volatile("msr cpsr_c, #0x1F"); }`,
      [],
    ],
    ['with the VIC masked', 'arm(5000); attach(0, 4, onTick); startTimer(0, 9001); for (;;) feedMasked();', []],
    ['only when its count is low', 'arm(5000); for (;;) if (WDTV < 1000) { feed(); count++; }', []],
    ['too late, by its count', 'arm(5000); while (WDTV != 0) {} while (WDTV == 0) {}', ['watchdog-reset']],
    // The finding says how many feeds there were, and when the last was.
    ['until a time-out', 'arm(2000); REG(0xE0004004) = 1; while (T0TC < 60000) feed(); for (;;);', ['watchdog-reset']],
  ])('%s is skipped', (_, body, rules) => {
    const result = run(body);
    expect(result.rules).toEqual(rules);
    expect(result.skipped).toBeGreaterThan(0.5);
  });

  it.each([
    ['by halves', 'for (;;) WDFEED = 0xAA;'],
    ['with a read of its count in between', 'for (;;) { WDFEED = 0xAA; WDTV; WDFEED = 0x55; }'],
    ['until an interrupt parts a feed', 'tick(onTick); for (;;) feed();'],
  ])('%s is reset at the same cycle', (_, body) => {
    expect(run(`arm(5000); for (count = 0; count < 3000; count++) feed(); ${body}`).rules).toContain('watchdog-reset');
  });
});

it.each([
  [
    'feeds the watchdog and looks at its count',
    'arm(50000); REG(0xE0004004) = 1; while (4 * WDTV + T0TC < 269000) feed(); for (count = T0TC;;) feed();',
  ],
  [
    'reads the count of a watchdog that stands',
    'REG(0xE0004004) = 1; while (4 * WDTV + T0TC < 60000); count = T0TC; for (;;);',
  ],
  [
    'leaves other interrupts enabled than it found',
    'for (;;) { unsigned on = VIC(0x10); VIC(0x14) = on; VIC(0x10) = on ^ 0x100; }',
  ],
  ['enables an interrupt for good', 'for (;;) { count = VIC(0x10); VIC(0x10) = 2 * count + 0x2000; }'],
  [
    'masks a request that the core ignores',
    '__asm__ volatile("msr cpsr_c, #0x9F"); VIC(0x18) = 2; for (;;) { VIC(0x10) = 2; VIC(0x14) = 2; }',
  ],
  [
    'lets a waiting interrupt in for a moment',
    'attach(0, 4, onTick); startTimer(0, 9001); for (;;) { VIC(0x14) = 0x10; IO0(0); VIC(0x10) = 0x10; }',
  ],
])('a loop that %s ends up as it does when interpreted', (_, body) => {
  expect(run(body).rules).not.toContain('watchdog-reset');
});

it.each([
  ['reads and writes one register', 'IO0(0) = (IO0(0) & ~0x400) | (IO0(0) >> 5 & 0x400);'],
  ['writes two values to one register', 'IO0(4) = IO0(0) >> 5 & 0x400; IO0(4) = 0x800;'],
])('a loop that %s seldom asks the chip', (_, lap) => {
  expect(run(`IO0(8) = 0xC00; for (;;) { ${lap} }`).reads).toBeLessThan(0.1);
});
