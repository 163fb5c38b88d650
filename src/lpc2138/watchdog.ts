import type { Alarm, Clock } from '../sim/clock.js';
import { hex } from '../sim/hex.js';
import { flags, type Register } from '../sim/registers.js';
import { NEVER } from '../sim/scheduler.js';
import type { Line } from '../sim/signal.js';
import type { ChipWiring } from './chip-context.js';
import { duration } from './units.js';

/** WDMOD. */
const ENABLE = 1;
const RESET = 2;
const TIMED_OUT = 4;
const INTERRUPT = 8;

const PRESCALE = 4;
const LEAST_COUNT = 0xff;
/** Cycles of PCLK from a broken feed to its effect. */
const FEED_ERROR_TICKS = 2;

/** The watchdog. It counts down at a quarter of PCLK from its first feed. */
export class Watchdog {
  readonly state;
  private readonly pclk: Clock;
  private readonly irq: Line;
  private readonly underflow: Alarm;

  constructor(
    private readonly wiring: ChipWiring,
    private readonly resetChip: () => void,
  ) {
    const { domain, pclk, vic } = wiring;
    this.pclk = pclk;
    this.irq = vic.line('WDT');
    this.state = domain.keep({
      mode: 0,
      reload: LEAST_COUNT,
      /** What the last feed loaded, at which tick of PCLK and at what time. */
      loaded: LEAST_COUNT,
      fedAt: 0,
      fedSeconds: 0,
      feeds: 0,
      feeding: false,
      /** What came between the two halves of a feed. */
      feedError: '',
    });
    this.underflow = domain.alarm(pclk, () => this.fire());
  }

  get count(): number {
    const { loaded, fedAt } = this.state;
    return this.underflow.pending ? Math.max(loaded - Math.floor((this.pclk.now - fedAt) / PRESCALE), 0) : loaded;
  }

  /** Undefined while the counter stands, or a read would break a feed. */
  get cyclesPerCount(): number | undefined {
    return this.underflow.pending && !this.state.feeding ? -PRESCALE * this.pclk.divider : undefined;
  }

  /** Software can only set WDEN and WDRESET, and only clear WDTOF. */
  setMode(value: number): void {
    this.breakFeed('a write to WDMOD');
    this.state.mode = (this.state.mode | (value & (ENABLE | RESET))) & (value | ~TIMED_OUT);
  }

  setReload(value: number): void {
    this.breakFeed('a write to WDTC');
    this.state.reload = Math.max(value, LEAST_COUNT);
  }

  feed(value: number): void {
    const { state } = this;
    if (!state.feeding) state.feeding = value === 0xaa;
    else if (value === 0x55) this.restart();
    // Until it runs, the watchdog takes a second 0xAA as a new beginning.
    else if (value !== 0xaa || this.underflow.pending) this.breakFeed(`a write of ${hex(value, 2)}`);
  }

  /** Whether a value is the next half of a sound feed. */
  expects(value: number): boolean {
    return !this.state.feedError && value === (this.state.feeding ? 0x55 : 0xaa);
  }

  countSkipped(value: number, times: number): void {
    if (value === 0x55 && this.state.mode & ENABLE) this.state.feeds += times;
  }

  /** Any access but the 0x55, once 0xAA has been written. */
  breakFeed(access: string): void {
    const { state } = this;
    if (!state.feeding) return;
    state.feeding = false;
    if (!this.underflow.pending || state.feedError) return;
    state.feedError = access;
    this.underflow.after(FEED_ERROR_TICKS);
  }

  /** WDTOF outlasts the reset that the watchdog causes. */
  markTimedOut(): void {
    this.state.mode |= TIMED_OUT;
  }

  private restart(): void {
    const { state } = this;
    state.feeding = false;
    if (!(state.mode & ENABLE) || state.feedError) return;
    state.loaded = state.reload;
    state.fedAt = this.pclk.now;
    state.fedSeconds = this.wiring.domain.sim.seconds;
    state.feeds++;
    this.underflow.after((state.reload + 1) * PRESCALE);
  }

  private fire(): void {
    const { state } = this;
    if (state.mode & RESET) {
      const message = `The watchdog reset the chip, ${this.reason}`;
      this.wiring.domain.sim.notices.emit({
        rule: 'watchdog-reset',
        subject: state.feedError || 'time-out',
        message,
      });
      this.resetChip();
      return;
    }
    Object.assign(state, { mode: TIMED_OUT | INTERRUPT, feedError: '', feeds: 0 });
    this.irq(true);
  }

  private get reason(): string {
    const { feedError, feeds, fedSeconds, loaded } = this.state;
    if (feedError) {
      return `because ${feedError} followed the 0xAA of a feed. Write 0x55 to WDFEED next, with interrupts masked.`;
    }
    const time = duration(this.wiring.domain.sim.seconds - fedSeconds);
    const since = feeds === 1 ? `in the ${time} since it was started` : `for ${time}, after ${feeds} feeds`;
    const idle = this.wiring.power.idle ? ' The core was in idle mode, in which the watchdog runs on.' : '';
    return `because it was not fed ${since}.${idle} Feed it sooner, or raise WDTC from ${loaded}.`;
  }
}

export const WATCHDOG_REGISTERS: readonly Register<Watchdog>[] = [
  {
    name: 'MOD',
    offset: 0x00,
    description: 'The mode, which only a reset takes back, and the flags',
    fields: flags(['WDEN', 'WDRESET', 'WDTOF', 'WDINT']),
    value: ({ state }) => state.mode,
    afterRead: (watchdog) => watchdog.breakFeed('a read of WDMOD'),
    steadyUntil: ({ state }) => (state.feeding ? 0 : NEVER),
    write: (watchdog, value) => watchdog.setMode(value),
  },
  {
    name: 'TC',
    offset: 0x04,
    description: 'The count that a feed loads',
    value: ({ state }) => state.reload,
    afterRead: (watchdog) => watchdog.breakFeed('a read of WDTC'),
    write: (watchdog, value) => watchdog.setReload(value),
  },
  {
    name: 'FEED',
    offset: 0x08,
    description: '0xAA, then 0x55, loads the counter',
    write: (watchdog, value) => watchdog.feed(value & 0xff),
    renews: (watchdog, value) => watchdog.expects(value & 0xff),
    skipped: (watchdog, value, times) => watchdog.countSkipped(value & 0xff, times),
  },
  {
    name: 'TV',
    offset: 0x0c,
    description: 'The counter',
    value: (watchdog) => watchdog.count,
    afterRead: (watchdog) => watchdog.breakFeed('a read of WDTV'),
    cyclesPerCount: (watchdog) => watchdog.cyclesPerCount,
  },
];
