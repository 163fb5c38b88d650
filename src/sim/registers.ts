import { NEVER, type Scheduler } from './scheduler.js';

export type Fields = Record<string, readonly [msb: number, lsb: number]>;

/** One row of a peripheral's register table. With no `value` it is write-only; with no `write`, read-only. */
export interface Register<Device> {
  name: string;
  offset: number;
  description: string;
  fields?: Fields;
  /** Where rows share an offset: whether this one is selected now. */
  when?(device: Device): boolean;
  /** Pure, so that a debugger can look. */
  value?(device: Device): number;
  /** The side effect of a read, which only the CPU causes. */
  afterRead?(device: Device): void;
  write?(device: Device, value: number): void;
  /** Whether writing `value` would change nothing, until an event, another store or an input. A loop may then be skipped. */
  ignores?(device: Device, value: number): boolean;
  /**
   * Whether writing `value` now only renews something, as feeding the watchdog does. Of many like laps, all but the
   * last may then be skipped, and `skipped` is told how often the value would have been written.
   */
  renews?(device: Device, value: number): boolean;
  skipped?(device: Device, value: number, times: number): void;
  /**
   * If writing `value` now would change one register of the block and nothing else, its offset. A lap that puts that
   * register back, as one that masks idle interrupts for a moment does, may be skipped.
   */
  changesOnly?(device: Device, value: number): number | undefined;
  /**
   * The core cycle before which reading again gives the same value and changes nothing, unless an event, a store or
   * an input comes first. It lets a polling loop be skipped. Only a row with an `afterRead`, or whose `value` looks at
   * the time, needs it.
   */
  steadyUntil?(device: Device): number;
  /**
   * For a counter that until the next event only goes up by one in so many core cycles, and wraps at 32 bits. It is
   * negative for one that goes down, which a renewal may load again.
   */
  cyclesPerCount?(device: Device): number | undefined;
  /** The core cycle at which such a counter may stop going up with no event, as at a match that resets it. */
  countsUntil?(device: Device): number;
}

/** What reading a register again will give. See the members of `Register`. */
export interface Outlook {
  steadyUntil: number;
  cyclesPerCount?: number;
  countsUntil?: number;
}

/** One-bit fields, from bit `first` upwards. An empty name skips a bit. */
export function flags(names: readonly string[], first = 0): Fields {
  return Object.fromEntries(names.flatMap((name, index) => (name ? [[name, [first + index, first + index]]] : [])));
}

export interface BlockInfo {
  /** Such as `TIMER0`. */
  name: string;
  /** What the manual puts before each register's name, such as `T0`. */
  prefix: string;
  base: number;
  description: string;
}

type Behaviour<Device> = Omit<Register<Device>, 'name' | 'offset' | 'description' | 'fields'>;

/** Rows are written in many shapes, and V8 reads objects of one shape far faster. */
function behaviourOf<Device>(row: Behaviour<Device>): Behaviour<Device> {
  const { when, value, afterRead, write, ignores, renews, skipped, changesOnly } = row;
  const { steadyUntil, cyclesPerCount, countsUntil } = row;
  return {
    when,
    value,
    afterRead,
    write,
    ignores,
    renews,
    skipped,
    changesOnly,
    steadyUntil,
    cyclesPerCount,
    countsUntil,
  };
}

const NO_ROW = behaviourOf({});

/** The rows that share one offset, bound to their device. */
export class RegisterWord<Device = unknown> {
  private readonly readers: Behaviour<Device>[];
  private readonly writers: Behaviour<Device>[];
  /** The row to use, where that never changes. */
  private readonly reader: Behaviour<Device> | undefined;
  private readonly writer: Behaviour<Device> | undefined;

  constructor(
    rows: readonly Register<Device>[],
    private readonly device: Device,
  ) {
    this.readers = [...rows.filter(({ value }) => value).map(behaviourOf), NO_ROW];
    this.writers = [...rows.filter(({ write }) => write).map(behaviourOf), NO_ROW];
    this.reader = this.readers[0].when ? undefined : this.readers[0];
    this.writer = this.writers[0].when ? undefined : this.writers[0];
  }

  peek(): number {
    return ((this.reader ?? this.select(this.readers)).value?.(this.device) ?? 0) >>> 0;
  }

  read(): number {
    const row = this.reader ?? this.select(this.readers);
    const value = row.value?.(this.device) ?? 0;
    row.afterRead?.(this.device);
    return value >>> 0;
  }

  outlook(scheduler: Scheduler): Outlook {
    const { device } = this;
    const row = this.reader ?? this.select(this.readers);
    const cyclesPerCount = row.cyclesPerCount?.(device);
    const countsUntil = cyclesPerCount && row.countsUntil?.(device);
    if (row.steadyUntil) return { steadyUntil: row.steadyUntil(device), cyclesPerCount, countsUntil };
    const changes = row.afterRead || scheduler.dependsOnTime(() => row.value?.(device));
    return { steadyUntil: changes ? 0 : NEVER, cyclesPerCount, countsUntil };
  }

  write(value: number): void {
    (this.writer ?? this.select(this.writers)).write?.(this.device, value >>> 0);
  }

  ignores(value: number): boolean {
    return this.writer?.ignores?.(this.device, value >>> 0) === true;
  }

  renews(value: number): boolean {
    return this.writer?.renews?.(this.device, value >>> 0) === true;
  }

  skipped(value: number, times: number): void {
    this.writer?.skipped?.(this.device, value >>> 0, times);
  }

  changesOnly(value: number): number | undefined {
    return this.writer?.changesOnly?.(this.device, value >>> 0);
  }

  private select(rows: readonly Behaviour<Device>[]): Behaviour<Device> {
    let index = 0;
    while (rows[index].when && !rows[index].when?.(this.device)) index++;
    return rows[index];
  }
}

/** A register table, bound to a device and placed at an address. Offsets are of whole words. */
export class RegisterBlock<Device = unknown> {
  constructor(
    readonly info: BlockInfo,
    readonly registers: readonly Register<Device>[],
    readonly device: Device,
  ) {}

  at(offset: number): RegisterWord<Device> {
    return new RegisterWord(
      this.registers.filter((row) => row.offset === offset),
      this.device,
    );
  }
}
