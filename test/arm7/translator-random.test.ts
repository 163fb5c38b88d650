import { describe, expect, it } from 'vitest';
import { Mode } from '../../src/arm7/register-file.js';
import { assemble } from '../support/assemble.js';
import { DEVICE, ROM } from './bench.js';
import { randomBatch } from './random/batch.js';
import { Dice } from './random/dice.js';
import { SCRATCH } from './random/fragment.js';
import { Twins } from './twins.js';

/** For a longer search: GHOSTLINK_SEEDS=500 npx vitest run translator-random */
const SEEDS = Array.from({ length: Number(process.env.GHOSTLINK_SEEDS ?? 2) }, (_, index) => 0x2138 * (index + 1));

/** A longer search should not end at a program that happens to have few regions. */
const isUsual = (seed: number) => seed < 3 * 0x2138;

it.each(['arm', 'thumb'] as const)('well-formed random %s programs run as the interpreter runs them', (state) => {
  for (const seed of SEEDS.slice(0, 1 + SEEDS.length / 4)) {
    const twins = new Twins(randomBatch(state, seed, 150).image, [SCRATCH - 4, 0x10000]);
    twins.each(({ cpu }) => (cpu.debug.semihosting = { arm: 0x123456, thumb: 0xab }));
    const dice = new Dice(seed);
    while (!twins.run(dice.between(1, 3000), `seed ${seed}`));
    if (isUsual(seed)) expect(twins.translated.cpu.translator.regions).toBeGreaterThan(100);
  }
});

const CODE_BYTES = 0x400;
const RAM_CODE = 0x1000;
const DATA = 0x2000;

/** Every exception comes back, past the instruction that caused it. A prefetch abort begins the code again. */
const HANDLERS = assemble(`b .; movs pc, lr; movs pc, lr; ldr pc, =${ROM}; subs pc, lr, #4; b .; subs pc, lr, #4`);

/** Any bits at all, but with near branches, and with more of what compilers write than chance would give. */
function armOpcode(dice: Dice) {
  const [bits, always] = [dice.value() ^ (dice.between(0, 0xffff) * 0x10001), dice.between(0, 2) > 0];
  const condition = (always ? 14 : dice.between(0, 14)) << 28;
  const shapes = [
    ...Array(6).fill(bits & 0x03ffffef),
    (bits & 0x01ffff7f) | 0x10,
    (bits & 0x00ffff0f) | 0x90,
    (bits & 0x01ff703c) | 0x04000000,
    (bits & 0x01bf700c) | 0x05000000,
    (bits & 0x01ff706e) | 0x00400090,
    (bits & 0x01ff71e7) | 0x06000000,
    (bits & 0x01bf7fff) | 0x08000000,
    ...Array(3).fill((dice.between(-12, 8) & 0xffffff) | 0x0a000000),
    (dice.between(-40, 40) & 0xffffff) | 0x0b000000,
    dice.pick([0x012fff1e, 0x092d4010, 0x08bd8010, 0x024dd010, 0x01a0e00f, 0x0321f013, 0x0321f093, 0x0129f001]),
    dice.pick([0x010f1000, 0x014f2000, 0x0169f002, 0x0128f003]),
    (bits & 0x004f700f) | 0x01000090,
    bits & 0x0fffffff,
  ];
  return condition | dice.pick(shapes);
}

function thumbOpcodes(dice: Dice) {
  const bits = dice.between(0, 0xffff);
  const call = dice.between(-60, 60);
  return dice.pick([
    ...Array(4).fill([bits % 0x4400]),
    ...Array(4).fill([bits % 0xd000]),
    ...Array(2).fill([0xd000 | (dice.between(0, 13) << 8) | (dice.between(-12, 8) & 0xff)]),
    [0xf000 | ((call >> 11) & 0x7ff), 0xf800 | (call & 0x7ff)],
    [dice.pick([0x4770, 0xb510, 0xbd10, 0xb084, 0xe002, bits])],
  ]);
}

function noise(dice: Dice, thumb: boolean) {
  const units = Array.from({ length: CODE_BYTES }, () => (thumb ? thumbOpcodes(dice) : armOpcode(dice))).flat();
  return new Uint8Array((thumb ? Uint16Array : Int32Array).from(units).buffer, 0, CODE_BYTES);
}

/** Gives the core new registers, most of which point at something. */
function scramble(twins: Twins, dice: Dice, code: number, thumb: boolean) {
  const anywhere = () => code + (dice.between(0, CODE_BYTES - 1) & (thumb ? ~1 : ~3));
  const data = () => DATA + 4 * dice.between(0, 200);
  const values = Array.from({ length: 13 }, () =>
    dice.pick([
      data(),
      data(),
      data(),
      data(),
      dice.between(0, 8) << dice.pick([0, 2, 2]),
      dice.value(),
      anywhere(),
      DEVICE,
    ]),
  );
  values.push(data(), anywhere() + +thumb, anywhere());
  const mode = dice.pick([Mode.System, Mode.Supervisor, Mode.Supervisor, Mode.User, Mode.Fiq]);
  const cpsr = (dice.between(0, 15) << 28) | (+thumb << 5) | mode;
  twins.each((bench) => {
    bench.cpu.setCpsr(cpsr);
    bench.set(values);
  });
}

describe.each([
  { state: 'ARM', thumb: false, code: ROM },
  { state: 'Thumb', thumb: true, code: ROM },
  { state: 'self-modifying ARM', thumb: false, code: RAM_CODE },
  { state: 'self-modifying Thumb', thumb: true, code: RAM_CODE },
])('$state noise under random interrupts', ({ thumb, code }) => {
  const play = (seed: number, prepare: (twins: Twins, dice: Dice) => void = () => {}) => {
    const dice = new Dice(seed);
    const twins = new Twins({
      ...HANDLERS,
      segments: [...HANDLERS.segments, { address: code, bytes: noise(dice, thumb) }],
    });
    twins.interruptAt(Array.from({ length: 20 }, () => dice.between(1, 1500)));
    twins.each(({ cpu }) => cpu.stackGuard.set(DATA + 100, DATA + 700));
    // Code that has run before it is translated brings hints, and makes larger regions.
    twins.translated.cpu.translator.tuning.hot = dice.pick([1, 3]);
    twins.excusesUnaligned = seed % 3 !== 0;
    prepare(twins, dice);
    const vectors = twins.interpreted.bytes(0, 64).slice();
    for (let round = 0; round < 150; round++) {
      scramble(twins, dice, code, thumb);
      twins.run(dice.between(1, 600), `seed ${seed}, round ${round}`);
      twins.each(({ sim, ...bench }) => {
        const place = new Uint8Array(sim.memory.buffer, bench.bus.ram.offset, 64);
        place.set(vectors);
        sim.rewritten.emit(place);
      });
    }
    if (isUsual(seed)) expect(twins.translated.cpu.translator.regions).toBeGreaterThan(10);
    return twins;
  };

  it('gives the same registers, memory, cycles and signals', () => {
    for (const seed of SEEDS) play(seed);
  });

  it('gives the same traps, taps and coverage', () => {
    for (const seed of SEEDS.slice(0, 1 + SEEDS.length / 4)) {
      const twins = play(seed + 1, (pair, dice) => {
        const breakpoints = Array.from({ length: 6 }, () => code + 4 * dice.between(0, CODE_BYTES / 4));
        const watchpoints = (['write', dice.pick(['read', 'write'] as const)] as const).map((kind) => ({
          kind,
          address: DATA + dice.between(0, 800),
          length: dice.between(1, 30),
        }));
        pair.each((bench) => {
          bench.cpu.debug.configure(breakpoints, watchpoints);
          bench.cpu.debug.onStore(DATA + 401, 50, () => pair.note(bench, 'tap'));
          bench.cpu.coverage.start();
        });
      });
      const [wanted, got] = [twins.interpreted, twins.translated].map(({ cpu }) => {
        const countsAt = cpu.coverage.read();
        return Array.from({ length: CODE_BYTES / 2 }, (_, index) => countsAt(code + 2 * index));
      });
      expect(got).toEqual(wanted);
    }
  });
});
