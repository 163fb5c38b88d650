/** The Vectored Interrupt Controller, an ARM PL190. */
import { flags, type Register } from '../sim/registers.js';
import type { ResetDomain } from '../sim/reset-domain.js';
import { type Line, Signal } from '../sim/signal.js';

// biome-ignore format: one row for each eight channels
export const CHANNELS = [
  'WDT', 'SOFTWARE', 'DBGRX', 'DBGTX', 'TIMER0', 'TIMER1', 'UART0', 'UART1',
  'PWM', 'I2C0', 'SPI0', 'SSP', 'PLL', 'RTC', 'EINT0', 'EINT1',
  'EINT2', 'EINT3', 'AD0', 'I2C1', 'BOD', 'AD1',
] as const;
export type Channel = (typeof CHANNELS)[number];

const SLOTS = 16;
/** The priority level of an interrupt that no slot names. Level 0 is the most urgent. */
const NON_VECTORED = SLOTS;
const SLOT_ENABLED = 0x20;
const SLOT_CHANNEL = 0x1f;
const INT_ENABLE = 0x10;

/** `anyEnabled` is whether any enabled channel is active, whatever its priority. */
type VicOutputs = (irq: boolean, fiq: boolean, anyEnabled: boolean) => void;

export class Vic {
  /** After anything that may have changed a request or an output. */
  readonly changed = new Signal();
  readonly state;

  constructor(
    domain: ResetDomain,
    private readonly drive: VicOutputs,
  ) {
    this.state = domain.keep({
      lines: 0,
      soft: 0,
      enabled: 0,
      fast: 0,
      protection: 0,
      defaultVector: 0,
      vectors: new Array<number>(SLOTS).fill(0),
      controls: new Array<number>(SLOTS).fill(0),
      /** A bit for each level in service. Only a more urgent level can be pushed, so the lowest bit is the top. */
      inService: 0,
    });
    domain.afterReset.listen(() => this.update());
  }

  line(channel: Channel): Line {
    const mask = 1 << CHANNELS.indexOf(channel);
    return (active) => {
      const lines = active ? this.state.lines | mask : this.state.lines & ~mask;
      if (lines === this.state.lines) return;
      this.state.lines = lines;
      this.update();
    };
  }

  get raw(): number {
    return this.state.lines | this.state.soft;
  }

  get irqStatus(): number {
    return this.raw & this.state.enabled & ~this.state.fast;
  }

  get fiqStatus(): number {
    return this.raw & this.state.enabled & this.state.fast;
  }

  /** The most urgent pending level, unless it or a more urgent one is in service. */
  get requestedLevel(): number | undefined {
    const pending = this.irqStatus;
    if (pending === 0) return undefined;
    const { controls, inService } = this.state;
    for (let level = 0; ((inService >> level) & 1) === 0; level++) {
      if (level === NON_VECTORED) return level;
      if (controls[level] & SLOT_ENABLED && (pending >> (controls[level] & SLOT_CHANNEL)) & 1) return level;
    }
    return undefined;
  }

  get vector(): number {
    const level = this.requestedLevel ?? NON_VECTORED;
    return level === NON_VECTORED ? this.state.defaultVector : this.state.vectors[level];
  }

  beginService(): void {
    const level = this.requestedLevel;
    if (level !== undefined) this.state.inService |= 1 << level;
    this.update();
  }

  update(): void {
    const anyEnabled = (this.raw & this.state.enabled) !== 0;
    this.drive(this.requestedLevel !== undefined, this.fiqStatus !== 0, anyEnabled);
    this.changed.emit();
  }
}

type Row = Register<Vic>;
const fields = flags(CHANNELS);

/** A write that may change the outputs. */
const updating =
  (change: (state: Vic['state'], value: number) => void): Row['write'] =>
  (vic, value) => {
    change(vic.state, value | 0);
    vic.update();
  };

const slots = (row: (slot: number) => Row): Row[] => Array.from({ length: SLOTS }, (_, slot) => row(slot));

export const VIC_REGISTERS: readonly Row[] = [
  { name: 'IRQStatus', offset: 0x00, description: 'Active IRQ requests', fields, value: (vic) => vic.irqStatus },
  { name: 'FIQStatus', offset: 0x04, description: 'Active FIQ requests', fields, value: (vic) => vic.fiqStatus },
  { name: 'RawIntr', offset: 0x08, description: 'Requests before masking', fields, value: (vic) => vic.raw },
  {
    name: 'IntSelect',
    offset: 0x0c,
    description: 'Channels that raise FIQ',
    fields,
    value: (vic) => vic.state.fast,
    write: updating((state, value) => (state.fast = value)),
  },
  {
    name: 'IntEnable',
    offset: INT_ENABLE,
    description: 'Enabled channels; writing 1 enables',
    fields,
    value: (vic) => vic.state.enabled,
    write: updating((state, value) => (state.enabled |= value)),
    changesOnly: ({ raw, state }, value) => (raw & value & ~state.enabled ? undefined : INT_ENABLE),
  },
  {
    name: 'IntEnClr',
    offset: 0x14,
    description: 'Writing 1 disables a channel',
    fields,
    write: updating((state, value) => (state.enabled &= ~value)),
    changesOnly: ({ raw, state }, value) => (raw & value & state.enabled ? undefined : INT_ENABLE),
  },
  {
    name: 'SoftInt',
    offset: 0x18,
    description: 'Software requests; writing 1 raises one',
    fields,
    value: (vic) => vic.state.soft,
    write: updating((state, value) => (state.soft |= value)),
  },
  {
    name: 'SoftIntClear',
    offset: 0x1c,
    description: 'Writing 1 drops a software request',
    fields,
    write: updating((state, value) => (state.soft &= ~value)),
  },
  {
    name: 'Protection',
    offset: 0x20,
    description: 'Shuts User mode out of the VIC',
    fields: flags(['PRIVILEGED']),
    value: (vic) => vic.state.protection,
    write: (vic, value) => (vic.state.protection = value & 1),
  },
  {
    name: 'VectAddr',
    offset: 0x30,
    description: 'Reading gives the handler and begins its service; writing ends it',
    value: (vic) => vic.vector,
    afterRead: (vic) => vic.beginService(),
    write: updating((state) => (state.inService &= state.inService - 1)),
  },
  {
    name: 'DefVectAddr',
    offset: 0x34,
    description: 'The handler of non-vectored IRQs',
    value: (vic) => vic.state.defaultVector,
    write: (vic, value) => (vic.state.defaultVector = value),
  },
  ...slots((slot) => ({
    name: `VectAddr${slot}`,
    offset: 0x100 + 4 * slot,
    description: `The handler of slot ${slot}`,
    value: (vic) => vic.state.vectors[slot],
    write: (vic, value) => (vic.state.vectors[slot] = value),
  })),
  ...slots((slot) => ({
    name: `VectCntl${slot}`,
    offset: 0x200 + 4 * slot,
    description: `The channel of slot ${slot}`,
    fields: { CHANNEL: [4, 0], ENABLE: [5, 5] },
    value: (vic) => vic.state.controls[slot],
    write: updating((state, value) => (state.controls[slot] = value & (SLOT_ENABLED | SLOT_CHANNEL))),
  })),
];
