import { hex } from '../sim/hex.js';
import type { Outlook, RegisterBlock, RegisterWord } from '../sim/registers.js';
import { NEVER } from '../sim/scheduler.js';
import type { Notice, Simulation } from '../sim/simulation.js';
import type { Device } from './devices.js';
import { FAST_GPIO_BASE, FAST_PORT_BYTES } from './gpio.js';
import { POWER_BITS, type Power, type PoweredUnit } from './power.js';

/** An address range that answers without an abort. */
interface Slot {
  name: string;
  base: number;
  size: number;
}

const apb = (name: string, base: number): Slot => ({ name, base, size: 0x4000 });

const GPIO_BASE = 0xe0028000;
export const VIC_BASE = 0xfffff000;

const SLOTS: readonly Slot[] = [
  { name: 'fast GPIO', base: FAST_GPIO_BASE, size: 2 * FAST_PORT_BYTES },
  apb('the watchdog', 0xe0000000),
  apb('Timer0', 0xe0004000),
  apb('Timer1', 0xe0008000),
  apb('UART0', 0xe000c000),
  apb('UART1', 0xe0010000),
  apb('the PWM', 0xe0014000),
  apb('I2C0', 0xe001c000),
  apb('SPI0', 0xe0020000),
  apb('the RTC', 0xe0024000),
  apb('GPIO', GPIO_BASE),
  apb('the pin connect block', 0xe002c000),
  apb('ADC0', 0xe0034000),
  apb('I2C1', 0xe005c000),
  apb('ADC1', 0xe0060000),
  apb('the SSP', 0xe0068000),
  apb('the DAC', 0xe006c000),
  apb('system control', 0xe01fc000),
  { name: 'the VIC', base: VIC_BASE, size: 0x1000 },
];

const slotOf = (address: number): Slot | undefined => SLOTS.find(({ base, size }) => (address - base) >>> 0 < size);

export const isApb = (address: number): boolean => address >>> 21 === 0xe0000000 >>> 21;

export const isGpio = (address: number): boolean =>
  address >>> 14 === GPIO_BASE >>> 14 || address >>> 14 === FAST_GPIO_BASE >>> 14;

/** The bit of PCONP without which a unit does not answer. */
interface Switch {
  mask: number;
  notice: Notice;
}

interface Entry {
  address: number;
  /** Of its block. */
  base: number;
  word: RegisterWord;
  power: Switch | undefined;
}

/** A Map is too slow for every access, so a table of so many entries stands before it. */
const RECENT = 256;

function powerOf(name: string): Switch | undefined {
  if (!(name in POWER_BITS)) return undefined;
  const bit = POWER_BITS[name as PoweredUnit];
  const message = `${name} is powered off, so its registers read as 0 and ignore writes. Set bit ${bit} of PCONP first.`;
  return { mask: 1 << bit, notice: { rule: 'powered-off', subject: name, message } };
}

/** Finds the register at a word address. Undefined and false mean that nothing answers there. */
export class PeripheralBus {
  private readonly owners = new Map<number, RegisterBlock>();
  /** Made on first use, to keep start-up short. */
  private readonly entries = new Map<number, Entry>();
  private readonly recent = new Array<Entry | undefined>(RECENT).fill(undefined);

  constructor(
    private readonly sim: Simulation,
    private readonly device: Device,
    private readonly power: Power,
    private readonly blocks: readonly RegisterBlock[],
  ) {
    for (const block of blocks) {
      for (const { offset } of block.registers) this.owners.set((block.info.base + offset) | 0, block);
    }
  }

  peek(address: number): number | undefined {
    const entry = this.find(address);
    return entry ? entry.word.peek() : slotOf(address) && 0;
  }

  outlook(address: number): Outlook | undefined {
    const entry = this.find(address);
    if (!entry) return undefined;
    return this.isOn(entry) ? entry.word.outlook(this.sim.scheduler) : { steadyUntil: NEVER };
  }

  ignores(address: number, value: number): boolean {
    const entry = this.find(address);
    return entry !== undefined && this.isOn(entry) && entry.word.ignores(value);
  }

  renews(address: number, value: number): boolean {
    const entry = this.find(address);
    return entry !== undefined && this.isOn(entry) && entry.word.renews(value);
  }

  skipped(address: number, value: number, times: number): void {
    this.find(address)?.word.skipped(value, times);
  }

  changesOnly(address: number, value: number): number | undefined {
    const entry = this.find(address);
    const offset = entry && this.isOn(entry) ? entry.word.changesOnly(value) : undefined;
    return entry && offset !== undefined ? (entry.base + offset) | 0 : undefined;
  }

  read(address: number): number | undefined {
    const entry = this.find(address);
    if (entry !== undefined && this.isOn(entry)) return entry.word.read();
    return this.noticeSilence(address, entry) ? 0 : undefined;
  }

  write(address: number, value: number): boolean {
    const entry = this.find(address);
    if (entry === undefined || !this.isOn(entry)) return this.noticeSilence(address, entry);
    entry.word.write(value);
    return true;
  }

  private find(address: number): Entry | undefined {
    const place = ((address >> 2) ^ (address >> 11)) & (RECENT - 1);
    const entry = this.recent[place];
    return entry !== undefined && entry.address === address ? entry : this.fetch(address, place);
  }

  private fetch(address: number, place: number): Entry | undefined {
    const entry = this.entries.get(address) ?? this.makeEntry(address);
    if (entry) this.recent[place] = entry;
    return entry;
  }

  private makeEntry(address: number): Entry | undefined {
    const block = this.owners.get(address);
    if (!block) return undefined;
    const { name, base } = block.info;
    const entry = { address, base, word: block.at((address - base) | 0), power: powerOf(name) };
    this.entries.set(address, entry);
    return entry;
  }

  private isOn({ power }: Entry): boolean {
    return power === undefined || (this.power.state.peripherals & power.mask) !== 0;
  }

  /** Says why no register answers, unless the access aborts. */
  private noticeSilence(address: number, entry?: Entry): boolean {
    const notice = entry?.power?.notice ?? this.describeGap(address);
    if (notice) this.sim.notices.emit(notice);
    return notice !== undefined;
  }

  private describeGap(address: number): Notice | undefined {
    const slot = slotOf(address);
    if (!slot) return undefined;
    const fitted = this.blocks.some(({ info }) => (info.base - slot.base) >>> 0 < slot.size);
    const subject = fitted ? hex(address) : slot.name;
    const fault = fitted
      ? `There is no register at ${hex(address)}, in ${slot.name}`
      : `${hex(address)} is in ${slot.name}, which the ${this.device.name} does not have`;
    const message = `${fault}: it reads as 0 and ignores writes. Check the address, and --device.`;
    return { rule: 'unmodelled', subject, message };
  }
}
