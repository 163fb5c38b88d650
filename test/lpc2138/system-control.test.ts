import { describe, expect, it } from 'vitest';
import { BARE } from '../../src/board/boards.js';
import { findDevice } from '../../src/lpc2138/devices.js';
import { type Bench, bench } from '../support/bench.js';
import { BRANCH_TO_SELF, NOP, PC, SRAM } from './arm.js';
import { busBench, requests } from './buses.js';

function feed({ cpu }: Bench, register: string) {
  cpu.write(register, 0xaa);
  cpu.write(register, 0x55);
}

describe.each([
  [0, 16, { PINSEL1: 1 }],
  [1, 14, { PINSEL0: 2 << 28 }],
  [2, 15, { PINSEL0: 2 << 30 }],
  [3, 9, { PINSEL0: 3 << 18 }],
])('EINT%i on P0.%i', (input, pin, select) => {
  const bit = 1 << input;

  it('works only while the pin has that function', () => {
    const rig = busBench();
    rig.pins.drive(pin, false);
    expect(rig.cpu.read('EXTINT')).toBe(0);
    rig.cpu.set(select);
    expect([rig.cpu.read('EXTINT'), requests(rig, 14 + input)]).toEqual([bit, true]);
  });

  it('sees no edge when the pin becomes a GPIO output that is low', () => {
    const { cpu } = busBench();
    cpu.set({ EXTMODE: bit, ...select, IO0DIR: 1 << pin });
    cpu.set({ EXTINT: bit, PINSEL0: 0, PINSEL1: 0 });
    expect([(cpu.read('IO0PIN') >> pin) & 1, cpu.read('EXTINT')]).toEqual([0, 0]);
  });

  it.each([
    ['a low level', 0, 0, [0, 1, 1, 1]],
    ['a high level', 0, 1, [1, 1, 0, 1]],
    ['a falling edge', 1, 0, [0, 1, 0, 0]],
    ['a rising edge', 1, 1, [0, 0, 0, 1]],
  ])('is set by %s, and cleared by a 1 unless an active level holds it', (_, mode, polarity, expected) => {
    const { cpu, pins } = busBench();
    cpu.set({ EXTMODE: mode * bit, EXTPOLAR: polarity * bit, ...select });
    const flags = [true, false, false, true].map((level) => {
      cpu.write('EXTINT', bit);
      pins.drive(pin, level);
      return cpu.read('EXTINT') >> input;
    });
    expect(flags).toEqual(expected);
  });
});

it('of several pins with one EINT function, any counts by its level but only the lowest by its edges', () => {
  const flagIn = (EXTMODE: number) => {
    const { cpu, pins } = busBench();
    cpu.set({ EXTMODE, PINSEL0: 3 << 2, PINSEL1: 1 });
    pins.drive(16, false);
    return cpu.read('EXTINT');
  };
  expect([0, 1].map(flagIn)).toEqual([1, 0]);
});

describe('power-down', () => {
  /** With the PLL on, a timer running, and EINT0 on the falling edges of P0.16. */
  function poweredDown(settings: Record<string, number>) {
    const rig = busBench();
    rig.core.start(SRAM, [NOP, BRANCH_TO_SELF]);
    rig.cpu.set({ PLLCFG: 0x24, PLLCON: 3 });
    feed(rig, 'PLLFEED');
    rig.wait(1e-3);
    rig.cpu.set({ T0TCR: 1, EXTMODE: 1, PINSEL1: 1, ...settings, PCON: 3 });
    return rig;
  }

  it('stops the core and the peripherals, turns the PLL off, and is not ended by the VIC', () => {
    const { core, cpu, pins, machine } = poweredDown({ VICIntEnable: 1 << 14 });
    pins.drive(16, false);
    core.run(1);
    expect([machine.instructions, cpu.read('T0TC'), cpu.read('PLLSTAT') >> 8]).toEqual([0, 0, 0]);
  });

  it('ends 4096 crystal periods after a source that INTWAKE allows, enabled in the VIC or not', () => {
    const { core, cpu, pins, pclk, machine } = poweredDown({ INTWAKE: 1 });
    core.run(1);
    pins.drive(16, false);
    expect([core.step(), core.get(PC), cpu.read('PCON'), machine.chip.cclkHz]).toEqual([4096 + 1, SRAM + 4, 0, 12e6]);
    pclk.advance(10);
    expect(cpu.read('T0TC')).toBe(10);
  });

  it('does not begin while such a source still has its flag set', () => {
    const { core, cpu } = poweredDown({ EXTMODE: 0, EXTPOLAR: 1, INTWAKE: 1 });
    expect([cpu.read('PCON'), core.step()]).toEqual([0, 1]);
  });

  it('ends at a reset', () => {
    const { cpu, pclk, reset } = poweredDown({});
    reset();
    cpu.write('T0TCR', 1);
    pclk.advance(10);
    expect([cpu.read('PCON'), cpu.read('T0TC')]).toEqual([0, 10]);
  });
});

describe('PCONP', () => {
  it('stops a peripheral, which keeps its state but does not answer until its bit is set again', () => {
    const { cpu, pclk } = busBench();
    cpu.write('T1TCR', 1);
    pclk.advance(5);
    cpu.set({ PCONP: 0x2, T1TCR: 0 });
    pclk.advance(100);
    expect(cpu.read('T1TC')).toBe(0);
    cpu.write('PCONP', 0x4);
    pclk.advance(2);
    expect(cpu.read('T1TC')).toBe(7);
  });
});

describe('the watchdog', () => {
  function watchdog(WDMOD: number) {
    const rig = busBench();
    rig.core.load(0, [BRANCH_TO_SELF]);
    rig.cpu.set({ RSID: 0xf, WDTC: 999, WDMOD });
    return { ...rig, feed: () => feed(rig, 'WDFEED'), fired: () => rig.probe.read('RSID') === 4 };
  }

  it('waits for its first feed, then counts down at PCLK/4, and each feed reloads it', () => {
    const { cpu, pclk, feed, fired } = watchdog(3);
    pclk.advance(10_000);
    feed();
    pclk.advance(3000);
    expect(cpu.read('WDTV')).toBe(249);
    feed();
    pclk.advance(3999);
    expect([cpu.read('WDTV'), fired()]).toEqual([0, false]);
    pclk.advance(1);
    expect(fired()).toBe(true);
  });

  it('leaves WDTOF set after its own reset, for software or the reset pin to clear', () => {
    for (const clear of [({ cpu }: Bench) => cpu.write('WDMOD', 0), ({ reset }: Bench) => reset()]) {
      const rig = watchdog(3);
      rig.feed();
      rig.pclk.advance(4000);
      expect([rig.cpu.read('WDMOD'), rig.cpu.read('WDTC')]).toEqual([4, 0xff]);
      clear(rig);
      expect(rig.cpu.read('WDMOD')).toBe(0);
    }
  });

  it('without WDRESET it only interrupts, which software cannot clear', () => {
    const rig = watchdog(1);
    rig.feed();
    rig.pclk.advance(4000);
    expect(rig.cpu.read('WDMOD')).toBe(0xc);
    rig.cpu.write('WDMOD', 0);
    expect([rig.cpu.read('WDMOD'), requests(rig, 0), rig.fired()]).toEqual([0x8, true, false]);
  });

  it('cannot be turned off, and loads at least 0xFF', () => {
    const { cpu } = watchdog(3);
    cpu.set({ WDMOD: 0, WDTC: 5 });
    expect([cpu.read('WDMOD'), cpu.read('WDTC')]).toEqual([3, 0xff]);
  });

  it.each<[string, (rig: Bench) => unknown, boolean]>([
    ['a wrong value', ({ cpu }) => cpu.write('WDFEED', 0), true],
    ['a second 0xAA', ({ cpu }) => cpu.write('WDFEED', 0xaa), true],
    ['a read of WDTV', ({ cpu }) => cpu.read('WDTV'), true],
    ["a debugger's read", ({ probe }) => probe.read('WDTV'), false],
  ])('once it runs, %s in the middle of a feed fires it within two PCLKs: %3$s', (_, between, fires) => {
    const rig = watchdog(3);
    rig.feed();
    rig.cpu.write('WDFEED', 0xaa);
    between(rig);
    rig.cpu.write('WDFEED', 0x55);
    rig.pclk.advance(2);
    expect(rig.fired()).toBe(fires);
  });

  it('stands still in power-down', () => {
    const { cpu, wait, feed, fired } = watchdog(3);
    feed();
    cpu.write('PCON', 2);
    wait(1);
    expect(fired()).toBe(false);
  });
});

it('RSID shows power-on until it is cleared, and the reset pin clears the bit of the watchdog', () => {
  const rig = busBench();
  const { cpu, pclk, reset } = rig;
  reset();
  expect(cpu.read('RSID') & 7).toBe(1);
  cpu.write('WDMOD', 3);
  feed(rig, 'WDFEED');
  pclk.advance(2000);
  expect(cpu.read('RSID') & 7).toBe(5);
  cpu.write('RSID', 9);
  reset();
  expect(cpu.read('RSID')).toBe(2);
});

describe('the parts', () => {
  const part = (name: string) => bench({ board: BARE, device: findDevice(name) });

  it.each([
    ['LPC2132', 0x000817be, 0x000817be],
    ['LPC2138', 0x001817be, 0x001817be],
    ['LPC2148', 0x001817be, 0x801817be],
  ])('the %s has a bit in PCONP for each of its peripherals', (name, atReset, all) => {
    const { cpu } = part(name);
    expect(cpu.read('PCONP')).toBe(atReset);
    cpu.write('PCONP', 0xffffffff);
    expect(cpu.read('PCONP')).toBe(all);
  });

  it('the LPC2132 has no modem registers', () => {
    const { cpu, findings } = part('LPC2132');
    cpu.write(0xe0010010, 3);
    expect([cpu.read(0xe0010010), findings()]).toEqual([0, ['unmodelled']]);
  });

  it('the LPC2148 has no P0.26 and P0.27', () => expect(part('LPC2148').cpu.read('IO0PIN')).toBe(0xf2ffffff));

  it("the LPC2148's second PLL locks, and leaves the core clock alone", () => {
    const rig = part('LPC2148');
    rig.cpu.set({ PLL1CFG: 0x23, PLL1CON: 3 });
    feed(rig, 'PLL1FEED');
    rig.wait(1);
    expect([rig.cpu.read(0xe01fc0a8), rig.machine.cycles, rig.findings()]).toEqual([0x723, 12e6, []]);
  });

  it("the LPC2148's USB controller says once that it is not modelled", () => {
    const { cpu, target } = part('LPC2148');
    cpu.write(0xe0090004, 1);
    expect([cpu.read(0xe0090004), cpu.read(0xe01fc1c0)]).toEqual([0, 0]);
    expect(target.findings.all).toMatchObject([{ rule: 'unmodelled', message: expect.stringContaining('USB') }]);
  });
});

it.each([
  ['LPC2138', 0xc00f],
  ['LPC2148', 0xc02f],
])('INTWAKE of the %s keeps the bits that its manual lists', (part, bits) => {
  const { cpu } = bench({ device: findDevice(part), board: BARE });
  cpu.write('INTWAKE', 0xffff);
  expect(cpu.read('INTWAKE')).toBe(bits);
});
