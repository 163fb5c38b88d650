import { describe, expect, it } from 'vitest';
import { NEVER } from '../../src/sim/scheduler.js';
import { assemble } from '../support/assemble.js';
import { type Bench, DEVICE, ROM } from './bench.js';
import { Dice } from './random/dice.js';
import { CONDITIONS } from './random/fragment.js';
import { Twins } from './twins.js';

const VARIABLE = 0x2000;

/** The IRQ handler counts in the word after `VARIABLE`. */
const HANDLER = assemble(`
  .org 0x18; mov sp, #0x3000; push {r0, r1}; ldr r1, =${VARIABLE + 4}; ldr r0, [r1]; add r0, #1; str r0, [r1]
  pop {r0, r1}; subs pc, lr, #4`);

/** The device is a timer that counts once in `period` cycles. */
function count(bench: Bench, period: number, first: number) {
  const counts = () => Math.floor(bench.cycles / period);
  Object.assign(bench.bus, {
    read: () => (first + counts()) | 0,
    outlook: () => ({ steadyUntil: (counts() + 1) * period, cyclesPerCount: period }),
  });
}

function twinsFor(source: string, thumb = false) {
  const image = assemble(source, { address: ROM, thumb });
  const twins = new Twins({ ...image, segments: [...HANDLER.segments, ...image.segments] });
  return twins.each((bench) => {
    bench.registers.cpsr &= ~0x80;
    bench.set({ 6: VARIABLE, 7: DEVICE, 13: 0x2800 });
  });
}

const skippedShare = ({ translated: { cpu } }: Twins) => cpu.translator.skipped / cpu.state.instructions;

describe.each([false, true])('a loop that only waits (Thumb: %s)', (thumb) => {
  it.each([
    ['a branch to itself', 'b .'],
    ['a wait for an interrupt', '2: ldr r1, [r6, #4]; 1: ldr r0, [r6, #4]; cmp r0, r1; beq 1b; adds r5, #1; b 2b'],
    ['a counted delay', '2: ldr r0, =9000; 1: nop; subs r0, #1; bne 1b; adds r5, #1; b 2b'],
    ['a 64-bit idle count', 'ldr r0, =-20000; movs r2, #0; 1: adds r0, #1; adcs r1, r2; b 1b'],
    [
      'a count in a halfword',
      'ldr r2, =9000; 2: strh r3, [r6]; 1: ldrh r0, [r6]; adds r0, #1; strh r0, [r6]; cmp r0, r2; bls 1b; b 2b',
    ],
    [
      'a wait for a timer',
      'ldr r2, =9000; 2: ldr r1, [r7]; 1: ldr r0, [r7]; subs r0, r1; cmp r0, r2; bcc 1b; adds r5, r0; b 2b',
    ],
    [
      'a wait through a call',
      'ldr r2, =9000; 2: adds r1, r2; 1: bl 3f; subs r0, r1; bmi 1b; b 2b; 3: push {r4, lr}; ldr r0, [r7]; pop {r4, pc}',
    ],
  ])('%s is skipped, and ends where it would have', (_, source) => {
    const twins = twinsFor(source, thumb).interruptAt([40_001, 25_003]);
    twins.each((bench) => count(bench, 7, -10_000));
    for (let slice = 0; slice < 6; slice++) twins.run(50_021);
    expect(skippedShare(twins)).toBeGreaterThan(0.8);
  });
});

it('a count that is shifted down is left exact, in a register and in memory', () => {
  const twins = twinsFor('1: add r0, #3; mov r1, r0, lsr #2; str r1, [r6]; b 1b');
  for (let slice = 0; slice < 6; slice++) twins.run(50_021);
  expect(skippedShare(twins)).toBeGreaterThan(0.8);
});

it('coverage counts the laps that were skipped', () => {
  const twins = twinsFor('ldr r0, =20000; 1: subs r0, #1; moveq r1, #1; bne 1b; b .');
  twins.each(({ cpu }) => cpu.coverage.start()).run(300_000);
  expect(skippedShare(twins)).toBeGreaterThan(0.8);
  expect(twins.translated.cpu.coverage.read()(ROM + 8)).toEqual({ reached: 20_000, passed: 1, failed: 19_999 });
});

it('a flag is polled no further than its outlook', () => {
  const twins = twinsFor('1: ldr r0, [r7]; tst r0, #1; beq 1b; 2: add r5, #1; b 2b');
  twins.each((bench) =>
    Object.assign(bench.bus, {
      read: () => +(bench.cycles >= 123_457),
      outlook: () => ({ steadyUntil: bench.cycles < 123_457 ? 123_457 : NEVER }),
    }),
  );
  twins.run(300_000);
  expect(skippedShare(twins)).toBeGreaterThan(0.8);
});

it.each([1, 7])('waits too short to skip see a timer that counts in %i cycles, between stores', (period) => {
  const twins = twinsFor('2: ldr r1, [r7]; 1: ldr r0, [r7]; sub r0, r1; cmp r0, #9; bcc 1b; str r0, [r7, #4]; b 2b');
  twins.interruptAt([977]).each((bench) => {
    count(bench, period, -3000);
    Object.assign(bench.bus, { leavesCounters: () => true });
  });
  for (let slice = 0; slice < 10; slice++) twins.run(5003);
});

it.each([50, 9000])('a timer that starts again after %i counts is followed only that far', (top) => {
  const twins = twinsFor(`ldr r2, =${top / 2}
    1: ldr r0, [r7]; cmp r0, r2; bcc 1b; add r5, r0; 2: ldr r0, [r7]; cmp r0, r2; bcs 2b; add r5, r0; b 1b`);
  twins.each((bench) => {
    const after = (cycles: number) => (Math.floor(bench.cycles / cycles) + 1) * cycles;
    Object.assign(bench.bus, {
      read: () => Math.floor(bench.cycles / 4) % top,
      outlook: () => ({ steadyUntil: after(4), cyclesPerCount: 4, countsUntil: after(4 * top) }),
    });
  });
  for (let slice = 0; slice < 4; slice++) twins.run(50_021);
  if (top > 1000) expect(skippedShare(twins)).toBeGreaterThan(0.8);
});

it.each([3, 9])('a loop that works while it polls %i registers sees each change, and what a read does', (registers) => {
  const polls = Array.from({ length: registers }, (_, n) => `ldr r0, [r7, #${4 + 4 * n}]; eor r5, r0, r5, ror #3`);
  const twins = twinsFor(`1: ${polls.join('; ')}; add r4, #1; tst r4, #63; ldreq r0, [r7]; b 1b`);
  twins.interruptAt([5003]).each((bench) => {
    let taken = 0;
    const periodOf = (address: number) => 97 * (address & 0xff);
    const counts = (address: number) => Math.floor(bench.cycles / periodOf(address));
    Object.assign(bench.bus, {
      read: (address: number) => (address & 0xff ? taken + counts(address) : ++taken),
      outlook: (address: number) => ({ steadyUntil: address & 0xff && (counts(address) + 1) * periodOf(address) }),
    });
  });
  for (let slice = 0; slice < 4; slice++) twins.run(20_011);
});

it.each([
  ['is skipped', 'nop', 0.8],
  ['runs the same when it cannot be skipped', 'eor r5, r0, r5, ror #3', -1],
])('a loop that copies an input to a latch %s', (_, work, share) => {
  const twins = twinsFor(`1: ldr r0, [r7]; str r0, [r7, #4]; ldr r1, [r7, #4]; add r4, r1; ${work}; b 1b`);
  twins.each((bench) => {
    let latch = 0;
    const counts = () => Math.floor(bench.cycles / 30_011);
    Object.assign(bench.bus, {
      read: (address: number) => (address & 4 ? latch : counts()),
      outlook: (address: number) => ({ steadyUntil: address & 4 ? NEVER : (counts() + 1) * 30_011 }),
      ignores: (_address: number, value: number) => value === latch,
      write(_address: number, _width: number, value: number) {
        if (value !== latch) twins.note(bench, value);
        latch = value;
        return true;
      },
    });
  });
  for (let slice = 0; slice < 4; slice++) twins.run(50_021);
  expect(skippedShare(twins)).toBeGreaterThan(share);
});

describe('translated code skips by itself', () => {
  /** The device is a flag that is up for the last 300 of every 7001 cycles. */
  function flagged(source: string, period = 7001) {
    const twins = twinsFor(source).interruptAt([9001, 4003]);
    twins.translated.cpu.translator.tuning.visits = 2;
    return twins.each((bench) => {
      const isUp = () => bench.cycles % period >= period - 300;
      const nextRound = () => (Math.floor(bench.cycles / period) + 1) * period;
      Object.assign(bench.bus, {
        read: () => +isUp(),
        outlook: () => ({ steadyUntil: nextRound() - (isUp() ? 0 : 300) }),
      });
    });
  }
  const spinsOf = (twins: Twins) => {
    for (let slice = 0; slice < 5; slice++) twins.run(20_011);
    return twins.translated.cpu.translator.spins;
  };

  it.each([
    ['a branch to itself', 'b .'],
    ['a wait for an interrupt', '2: ldr r1, [r6, #4]; 1: ldr r0, [r6, #4]; cmp r0, r1; beq 1b; add r5, #1; b 2b'],
    ['a wait for a flag', '1: ldr r0, [r7]; tst r0, #1; beq 1b; add r5, #1; str r5, [r6]; b 1b'],
    ['a wait that answers by a conditional store', '1: ldr r0, [r7]; tst r0, #1; strne r0, [r7, #4]; b 1b'],
    ['a wait for either', '1: ldr r0, [r7]; cmp r0, #0; bne 2f; ldr r2, [r6]; cmp r2, #9; bne 1b; 2: add r5, #1; b 1b'],
  ])('%s', (_, source) => expect(spinsOf(flagged(source))).toBeGreaterThan(8));

  it.each([
    ['counts in memory', '1: ldr r0, [r6]; add r0, r0, r0, lsl #2; add r0, #1; str r0, [r6]; b 1b'],
    ['follows a chain', 'str r6, [r6, #8]; add r0, r6, #8; str r0, [r6]; 1: ldr r0, [r0]; b 1b'],
    ['carries a flag round', '1: mov r0, #0; adc r0, r0, #0; rsbs r0, r0, #0; b 1b'],
  ])('no loop that %s', (_, source) => expect(spinsOf(flagged(source))).toBe(0));

  it('to the next count of a slow timer', () => {
    const twins = flagged('2: ldr r1, [r7]; 1: ldr r0, [r7]; cmp r0, r1; beq 1b; add r5, r0; b 2b');
    expect(spinsOf(twins.each((bench) => count(bench, 211, -40)))).toBeGreaterThan(8);
  });
});

it('a register with no outlook is read every time', () => {
  const twins = twinsFor('1: ldr r0, [r7]; tst r0, #1; beq 1b');
  twins.each((bench) => Object.assign(bench.bus, { read: () => twins.note(bench, 'read') ?? 0 }));
  twins.run(20_000);
  expect(skippedShare(twins)).toBe(0);
});

it('a tap hears every store of a counting loop, and a breakpoint stops it', () => {
  const twins = twinsFor('1: add r0, #1; str r0, [r6]; b 1b');
  twins.run(50_000);
  twins.each((bench) => bench.cpu.debug.onStore(VARIABLE, 4, () => twins.note(bench, 'tap')));
  twins.run(10_000);
  twins.each(({ cpu }) => cpu.debug.configure([ROM + 4], []));
  expect(twins.run(10_000)).toEqual({ reason: 'breakpoint' });
});

it('a listener to an address hears every lap', () => {
  const twins = twinsFor('1: add r0, #1; nop; b 1b');
  twins.run(50_000);
  twins.each((bench) => bench.cpu.debug.onReach(ROM + 4, () => twins.note(bench, 'reached')));
  twins.run(10_000);
});

/** Instructions whose results move steadily, or nearly do. */
function randomStep(dice: Dice) {
  const [rd, rn, rm] = [0, 0, 0].map(() => `r${dice.between(0, 4)}`);
  const [s, when] = [dice.maybe('s'), dice.pick(['', '', '', dice.word(CONDITIONS)])];
  const small = `#${dice.pick([1, 1, 2, 3, 255, 0x10000, 0x1000000])}`;
  const operand = dice.pick([small, small, rm, `${rm}, ${dice.word('lsl lsr asr')} #${dice.pick([1, 2, 16, 24])}`]);
  const cell = `[r6, #${dice.pick([0, 0, 8, 2])}]`;
  return dice.pick([
    `${dice.word('add sub')}${s}${when} ${rd}, ${rd}, ${small}`,
    `${dice.word('add sub')}${s}${when} ${rd}, ${rd}, ${small}`,
    `${dice.word('add sub rsb adc sbc rsc and eor')}${s}${when} ${rd}, ${rn}, ${operand}`,
    `mov${s}${when} ${rd}, ${operand}`,
    `add ${rn}, ${small}; mov ${rd}, ${rn}, ${dice.word('lsr asr lsl')} #${dice.between(1, 9)}`,
    `${dice.word('cmp cmn tst')} ${rn}, ${operand}`,
    `${dice.word('ldrh ldrb ldrsh ldrsb strh strb')}${when} ${rd}, ${cell}`,
    ((width) => `ldr${width} ${rd}, [r6, #8]; add ${rd}, ${small}; str${width} ${rd}, [r6, #8]`)(
      dice.pick(['', 'h', 'b']),
    ),
    `ldr ${rd}, [r7]`,
    `ldr ${rd}, [r7]; sub${s} ${rd}, ${rn}`,
    `mrs ${rd}, cpsr`,
  ]);
}

it.each([
  ['the host', 1],
  ['translated code', 12_000_000],
])('random loops run the same, whether or not %s can skip them', (_, searches) => {
  const LOOPS = 40 * Number(process.env.GHOSTLINK_SEEDS ?? 3);
  const dice = new Dice(0x2331);
  const loops = Array.from({ length: LOOPS }, () => Array.from({ length: dice.between(1, 5) }, () => randomStep(dice)));
  const source = loops.map(
    (steps) => `.balign 128; 1: ${steps.join('; ')}; b${dice.word(CONDITIONS)} 1b; add r5, #1; b 1b`,
  );
  const near = () => (dice.pick([0, 0, 0x8000, 0x80000000, dice.value()]) + dice.between(-1500, 1500)) | 0;
  for (let first = 0; first < LOOPS; first += 120) {
    const twins = twinsFor(source.slice(first, first + 120).join('\n')).interruptAt([7001]);
    twins.translated.cpu.translator.tuning.searches = searches;
    for (const [index, text] of source.slice(first, first + 120).entries()) {
      const [values, period, start] = [[near(), near(), near(), near(), near()], dice.pick([1, 4, 60, 5000]), near()];
      twins.each((bench) => {
        count(bench, period, start - Math.floor(bench.cycles / period));
        bench.cpu.setCpsr(0x13);
        bench.set({ ...values, 15: ROM + 128 * index });
      });
      for (const cycles of [200, 9000, 9000]) twins.run(cycles, text);
    }
    if (searches === 1) expect(skippedShare(twins)).toBeGreaterThan(0.15);
    else expect(twins.translated.cpu.translator.spins).toBeGreaterThan(0);
  }
});
