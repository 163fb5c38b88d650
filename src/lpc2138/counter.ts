import type { Alarm, Clock } from '../sim/clock.js';
import { flags, type Register } from '../sim/registers.js';
import { NEVER } from '../sim/scheduler.js';
import type { Line } from '../sim/signal.js';
import type { ChipWiring } from './chip-context.js';
import {
  advance,
  type Count,
  type CountRules,
  copyCount,
  loadCount,
  newCount,
  nextMatch,
  ticksToIncrement,
} from './count.js';
import type { PinFunction } from './pin-functions.js';
import { WavePins } from './wave-pins.js';

/** TCR. */
const RUN = 1;
const HOLD_IN_RESET = 2;

/** What the timers and the PWM share. It needs an event only to raise a flag: resets and outputs are worked out. */
export abstract class Counter {
  readonly rules: CountRules;
  /** As it was at the last change. */
  readonly count: Count;
  /** A copy that looking moves on, so that looking changes no kept state. */
  private readonly view = newCount();
  /** As it will be at the alarm, unless a snapshot has been restored since that was set. */
  private readonly foreseen = newCount();
  private readonly clock: Clock;
  private readonly irq: Line;
  private readonly alarm: Alarm;
  private readonly outputPins: WavePins;

  constructor(wiring: ChipWiring, unit: 'TIMER0' | 'TIMER1' | 'PWM', matches: number, outputs: readonly PinFunction[]) {
    const { domain } = wiring;
    const zeros = () => new Array<number>(matches).fill(0);
    this.clock = wiring.power.clockOf(unit);
    this.irq = wiring.vic.line(unit);
    this.count = domain.keep(newCount());
    this.rules = domain.keep({
      prescale: 0,
      held: false,
      external: false,
      matches: zeros(),
      interrupts: 0,
      resets: 0,
      stops: 0,
      others: 0,
      sets: zeros(),
      clears: zeros(),
      toggles: zeros(),
    });
    this.alarm = domain.alarm(this.clock, () => this.ring());
    for (const signal of [domain.afterReset, domain.sim.state.restored]) {
      signal.listen(() => {
        for (const copy of [this.view, this.foreseen]) copyCount(copy, this.count);
      });
    }
    this.outputPins = new WavePins(wiring, this.clock, outputs, {
      levels: () => this.outputs,
      nextEdge: (which) => this.nextMatch(this.matchesMoving(which)),
    });
  }

  get now(): Count {
    advance(this.view, this.rules, this.clock.now);
    return this.view;
  }

  get outputs(): number {
    return this.now.outputs;
  }

  get control(): number {
    return (this.now.running ? RUN : 0) | (this.rules.held ? HOLD_IN_RESET : 0);
  }

  /** The core cycle before which TC stays. A match that stops and resets moves it between two increments. */
  get steadyUntil(): number {
    const { now, rules } = this;
    const increment = this.countsTime ? now.tick + ticksToIncrement(now, rules) : NEVER;
    return Math.min(this.clock.cycleOf(increment), this.cycleOfMatch(rules.stops));
  }

  /** Undefined unless TC counts evenly until the next event, or `countsUntil`. */
  get cyclesPerCount(): number | undefined {
    const { now, rules, clock } = this;
    if (!this.countsTime || now.resetting || now.pc > rules.prescale) return undefined;
    return clock.divider * (rules.prescale + 1) || undefined;
  }

  /** The core cycle at which a match resets or stops TC with no event. */
  get countsUntil(): number {
    const { resets, stops, interrupts } = this.rules;
    return this.cycleOfMatch((resets | stops) & ~(interrupts & ~this.now.flags));
  }

  get prescalerSteadyUntil(): number {
    return this.countsTime ? this.clock.cycleOf(this.now.tick + 1) : this.steadyUntil;
  }

  /** How fast PC counts, until TC moves. */
  get cyclesPerPulse(): number | undefined {
    return (this.countsTime && this.clock.divider) || undefined;
  }

  /** The core cycle at which one of these matches next acts. */
  cycleOfMatch(matches: number): number {
    return this.clock.cycleOf(this.nextMatch(matches));
  }

  setControl(value: number): void {
    this.count.running = (value & RUN) !== 0;
    this.rules.held = (value & HOLD_IN_RESET) !== 0;
  }

  /** Every change of `count` or `rules` comes between `settle` and `lookAhead`. */
  settle(): void {
    copyCount(this.count, this.now);
  }

  lookAhead(): void {
    const { count, rules } = this;
    if (rules.held) {
      loadCount(count, 0);
      count.pc = 0;
    }
    copyCount(this.view, count);
    this.alarm.at(nextMatch(count, rules, (rules.interrupts & ~count.flags) | this.awaited, this.foreseen));
    this.irq(count.flags !== 0);
    this.outputPins.refresh();
  }

  update(): void {
    this.settle();
    this.lookAhead();
  }

  /** The matches that need an event whether or not they raise a flag. */
  protected abstract get awaited(): number;

  protected matchesMoving(outputs: number): number {
    const { sets, clears, toggles } = this.rules;
    let matches = 0;
    for (let match = 0; match < sets.length; match++) {
      if ((sets[match] | clears[match] | toggles[match]) & outputs) matches |= 1 << match;
    }
    return matches;
  }

  private ring(): void {
    copyCount(this.view, this.foreseen);
    this.update();
  }

  private get countsTime(): boolean {
    return this.control === RUN && !this.rules.external;
  }

  private nextMatch(matches: number): number {
    return nextMatch(this.now, this.rules, matches);
  }
}

/** Makes a register's `write` of a change to a counter. */
export const changing =
  <C extends Counter>(change: (counter: C, value: number) => void) =>
  (counter: C, value: number): void => {
    counter.settle();
    change(counter, value);
    counter.lookAhead();
  };

/** MCR has three bits for each match. These turn one of the three into a mask of matches, and back. */
const gather = (bits: number, matches: readonly number[]): number =>
  matches.reduce((mask, match) => mask | (((bits >> (3 * match)) & 1) << match), 0);
const spread = (mask: number, matches: readonly number[]): number =>
  matches.reduce((bits, match) => bits | (((mask >> match) & 1) << (3 * match)), 0);

export const counterRegisters = (matches: readonly number[]): Register<Counter>[] => [
  {
    name: 'TC',
    offset: 0x08,
    description: 'The counter, incremented every PR+1 cycles of PCLK',
    value: (counter) => counter.now.tc,
    steadyUntil: (counter) => counter.steadyUntil,
    cyclesPerCount: (counter) => counter.cyclesPerCount,
    countsUntil: (counter) => counter.countsUntil,
    write: changing(({ count }, value) => loadCount(count, value)),
  },
  {
    name: 'PR',
    offset: 0x0c,
    description: 'The limit of the prescale counter',
    value: ({ rules }) => rules.prescale,
    write: changing(({ rules }, value) => (rules.prescale = value)),
  },
  {
    name: 'PC',
    offset: 0x10,
    description: 'The prescale counter',
    value: (counter) => counter.now.pc,
    steadyUntil: (counter) => counter.prescalerSteadyUntil,
    cyclesPerCount: (counter) => counter.cyclesPerPulse,
    countsUntil: (counter) => counter.steadyUntil,
    write: changing(({ count }, value) => (count.pc = value)),
  },
  {
    name: 'MCR',
    offset: 0x14,
    description: 'What each match does: interrupt, reset, stop',
    fields: flags(matches.flatMap((match) => [`MR${match}I`, `MR${match}R`, `MR${match}S`])),
    value: ({ rules }) =>
      spread(rules.interrupts, matches) | (spread(rules.resets, matches) << 1) | (spread(rules.stops, matches) << 2),
    write: changing(({ rules }, value) => {
      rules.interrupts = gather(value, matches);
      rules.resets = gather(value >> 1, matches);
      rules.stops = gather(value >> 2, matches);
    }),
  },
];
