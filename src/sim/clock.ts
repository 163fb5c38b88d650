import { NEVER, type Scheduler } from './scheduler.js';
import type { StateStore } from './state-store.js';

/** The divider of a clock that does not run. */
export const STOPPED = 0;

/** An event on a clock. It stays on its tick when the clock's rate changes. */
export class Alarm {
  private readonly event: number;
  private readonly state: { tick: number };

  constructor(
    store: StateStore,
    private readonly scheduler: Scheduler,
    private readonly clock: Clock,
    callback: () => void,
  ) {
    this.state = store.keep({ tick: NEVER });
    this.event = scheduler.add(() => {
      this.state.tick = NEVER;
      callback();
    });
  }

  get pending(): boolean {
    return this.state.tick !== NEVER;
  }

  at(tick: number): void {
    this.state.tick = tick;
    this.reschedule();
  }

  after(ticks: number): void {
    this.at(this.clock.now + ticks);
  }

  cancel(): void {
    this.at(NEVER);
  }

  reschedule(): void {
    this.scheduler.schedule(this.event, this.clock.cycleOf(this.state.tick));
  }
}

/** A clock that ticks once in a whole number of core cycles. Its count is a formula of time. */
export class Clock {
  /** The count became `tick` at `cycle`. */
  private readonly state: { tick: number; cycle: number; divider: number };
  private readonly alarms: Alarm[] = [];

  constructor(
    private readonly store: StateStore,
    private readonly scheduler: Scheduler,
    divider: number,
  ) {
    this.state = store.keep({ tick: 0, cycle: 0, divider });
  }

  get divider(): number {
    return this.state.divider;
  }

  get now(): number {
    const { tick, cycle, divider } = this.state;
    if (divider === STOPPED) return tick;
    const cycles = this.scheduler.now - cycle;
    return tick + (divider === 1 ? cycles : Math.floor(cycles / divider));
  }

  /** How far the present tick has got, from 0 to below 1. */
  get phase(): number {
    const { cycle, divider } = this.state;
    return divider === STOPPED ? 0 : ((this.scheduler.now - cycle) % divider) / divider;
  }

  /** The core cycle at which the count reaches `wanted`, at the present rate. */
  cycleOf(wanted: number): number {
    const { tick, cycle, divider } = this.state;
    return divider === STOPPED ? NEVER : cycle + (wanted - tick) * divider;
  }

  setDivider(divider: number): void {
    if (divider === this.state.divider) return;
    const { now, phase } = this;
    this.state.tick = now;
    this.state.cycle = this.scheduler.now - Math.floor(phase * divider);
    this.state.divider = divider;
    for (const alarm of this.alarms) alarm.reschedule();
  }

  alarm(callback: () => void): Alarm {
    const alarm = new Alarm(this.store, this.scheduler, this, callback);
    this.alarms.push(alarm);
    return alarm;
  }
}
