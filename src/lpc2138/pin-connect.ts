import { type Fields, flags, type Register } from '../sim/registers.js';
import type { ResetDomain } from '../sim/reset-domain.js';
import { Signal } from '../sim/signal.js';
import type { Notice } from '../sim/simulation.js';
import { choicesFor, functionFor, isAnalog, type PinFunction } from './pin-functions.js';
import { maskOf, type Pin, type PinDriver, type Pins, pinName, Strength } from './pins.js';

const JTAG = 1 << 2;
const TRACE = 1 << 3;

/** A peripheral's view of one of its input functions. */
export interface FunctionInput {
  /** That of the lowest-numbered pin with the function. With none it is high. */
  readonly level: boolean;
}

/** Drives every pin that has a function, now or later. Undefined lets go of them, as a reset does. */
export type FunctionOutput = (level: boolean | undefined) => void;

type Wired<Ends extends readonly object[]> = (Ends[number] & { mask: number })[];

/** The pin connect block: which function each pin has, and the peripherals' way to their pins. */
export class PinConnect {
  /** After a write to PINSEL, and after a reset. */
  readonly changed = new Signal();
  readonly state;
  /** The pins of each function that has any. Worked out from the state. */
  private masks = new Map<PinFunction, number>();
  private readonly inputs: { name: PinFunction; onEdge: (level: boolean) => void; state: { level: boolean } }[] = [];
  private readonly outputs: { name: PinFunction; state: { level: boolean | undefined } }[] = [];
  /** Those that have a pin, with their masks, so that an edge looks at no others. */
  private wiredInputs: Wired<PinConnect['inputs']> = [];
  private wiredOutputs: Wired<PinConnect['outputs']> = [];
  private readonly driver: PinDriver;
  /** After pins of port 0 that are not GPIO have changed their levels. Listening here costs GPIO nothing. */
  readonly toggled = new Signal<[pins: number]>();
  private readonly advice = new Map<PinFunction, Notice>();
  /** The functions that have had a pin since the last reset. */
  private readonly used: PinFunction[];

  constructor(
    private readonly domain: ResetDomain,
    readonly pins: Pins,
  ) {
    // `gpio` is, for each port, the pins that are left to GPIO; `analog`, those of port 0 with no digital input.
    this.state = domain.keep({ select: [0, 0, 0], gpio: [-1, -1], analog: 0 });
    this.used = domain.keep([]);
    this.driver = pins.driver(Strength.Chip);
    pins.changed.listen((port, toggled) => {
      const functions = port === 0 ? toggled & ~this.state.gpio[0] : 0;
      if (functions === 0) return;
      this.sampleInputs(this.wiredInputs);
      this.toggled.emit(functions);
    });
    domain.afterReset.listen(() => this.reconnect());
    domain.sim.state.restored.listen(() => this.findMasks());
  }

  /** The PINSEL value, 0 to 3, of a pin of port 0. */
  functionOf(bit: number): number {
    return (this.state.select[bit >> 4] >>> (2 * (bit & 15))) & 3;
  }

  /** Undefined for GPIO and for a reserved value. */
  functionAt(pin: Pin): PinFunction | undefined {
    return pin < 32 ? functionFor({ pin, value: this.functionOf(pin) }) : undefined;
  }

  /** The pins of port 0 that have a function now. */
  maskFor(name: PinFunction): number {
    return this.masks.get(name) ?? 0;
  }

  isSelected(name: PinFunction): boolean {
    return this.masks.has(name);
  }

  /** Whether a function has a pin. If not, the finding says that `what` happened, such as "UART0 sent a byte". */
  require(name: PinFunction, what: string): boolean {
    if (this.isSelected(name)) return true;
    const notice = this.advice.get(name) ?? unselected(name, what);
    this.advice.set(name, notice);
    this.domain.sim.notices.emit(notice);
    return false;
  }

  /** The finding if none of these functions has had a pin. Firmware often sets up more than it uses, or lends a pin. */
  missing(names: readonly PinFunction[], what: string): Notice | undefined {
    return names.length === 0 || names.some((name) => this.used.includes(name))
      ? undefined
      : unselected(names[0], what);
  }

  /** `onEdge` is also called when PINSEL changes the level by connecting or disconnecting a pin. */
  input(name: PinFunction, onEdge: (level: boolean) => void = () => {}): FunctionInput {
    const state = this.domain.keep({ level: true });
    this.inputs.push({ name, onEdge, state });
    return state;
  }

  output(name: PinFunction): FunctionOutput {
    const state = this.domain.keep({ level: undefined as boolean | undefined });
    this.outputs.push({ name, state });
    return (level) => {
      if (level === state.level) return;
      state.level = level;
      if (this.isSelected(name)) this.driveOutputs();
    };
  }

  select(register: number, value: number): void {
    this.state.select[register] = value;
    this.reconnect();
  }

  private reconnect(): void {
    const { state } = this;
    const { select, gpio } = state;
    this.findMasks();
    gpio[0] = 0;
    for (let bit = 0; bit < 32; bit++) if (this.functionOf(bit) === 0) gpio[0] |= 1 << bit;
    gpio[1] = ~((select[2] & JTAG ? 0xfc000000 : 0) | (select[2] & TRACE ? 0x03ff0000 : 0));
    state.analog = 0;
    for (const [name, mask] of this.masks) {
      if (isAnalog(name)) state.analog |= mask;
      if (!this.used.includes(name)) this.used.push(name);
    }
    this.changed.emit();
    this.driveOutputs();
    this.sampleInputs(this.withMasks(this.inputs));
  }

  private findMasks(): void {
    this.masks = new Map();
    for (let pin = 0; pin < 32; pin++) {
      const name = this.functionAt(pin);
      if (name) this.masks.set(name, this.maskFor(name) | maskOf(pin));
    }
    this.wiredInputs = this.withMasks(this.inputs).filter(({ mask }) => mask !== 0);
    this.wiredOutputs = this.withMasks(this.outputs).filter(({ mask }) => mask !== 0);
  }

  private withMasks<End extends { name: PinFunction }>(ends: readonly End[]): Wired<End[]> {
    return ends.map((end) => ({ mask: this.maskFor(end.name), ...end }));
  }

  private driveOutputs(): void {
    let driven = 0;
    let levels = 0;
    for (const { mask, state } of this.wiredOutputs) {
      if (state.level === undefined) continue;
      driven |= mask;
      if (state.level) levels |= mask;
    }
    this.driver.setPort(0, driven, levels);
  }

  private sampleInputs(inputs: Wired<PinConnect['inputs']>): void {
    let levels = this.pins.levels(0);
    for (const { mask, onEdge, state } of inputs) {
      const level = mask === 0 || (levels & mask & -mask) !== 0;
      if (level === state.level) continue;
      state.level = level;
      onEdge(level);
      // A slave answers an edge by driving a pin.
      levels = this.pins.levels(0);
    }
  }
}

function unselected(name: PinFunction, what: string): Notice {
  const message = `${what}, but no pin has the ${name} function. Set ${howToSelect(name)}.`;
  return { rule: 'pin-function', subject: name, message };
}

function howToSelect(name: PinFunction): string {
  return choicesFor(name)
    .map(({ pin, value }) => {
      const low = 2 * (pin & 15);
      return `bits ${low + 1}:${low} of PINSEL${pin >> 4} to ${value.toString(2).padStart(2, '0')} for ${pinName(pin)}`;
    })
    .join(', or ');
}

const pinFields = (first: number): Fields =>
  Object.fromEntries(Array.from({ length: 16 }, (_, index) => [`P0_${first + index}`, [2 * index + 1, 2 * index]]));

export const PIN_CONNECT_REGISTERS: readonly Register<PinConnect>[] = [
  ...[0, 1].map(
    (register): Register<PinConnect> => ({
      name: `PINSEL${register}`,
      offset: 4 * register,
      description: `The functions of P0.${16 * register} to P0.${16 * register + 15}`,
      fields: pinFields(16 * register),
      value: (block) => block.state.select[register],
      write: (block, value) => block.select(register, value | 0),
    }),
  ),
  {
    name: 'PINSEL2',
    offset: 0x14,
    description: 'Gives pins of port 1 to JTAG and to the trace port',
    fields: flags(['DEBUG', 'TRACE'], 2),
    value: (block) => block.state.select[2],
    write: (block, value) => block.select(2, value & (JTAG | TRACE)),
  },
];
