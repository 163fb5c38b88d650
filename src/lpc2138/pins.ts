import type { ResetDomain } from '../sim/reset-domain.js';
import { NEVER } from '../sim/scheduler.js';
import { Signal } from '../sim/signal.js';

/** A pin is numbered 32 times its port, plus its bit. */
export type Pin = number;
export const PORTS = [0, 1] as const;

export const pin = (port: number, bit: number): Pin => port * 32 + bit;
export const portOf = (which: Pin): number => which >> 5;
export const maskOf = (which: Pin): number => 1 << which;
export const pinName = (which: Pin): string => `P${portOf(which)}.${which & 31}`;

/** By port. There is no P0.24, and port 1 begins at P1.16. */
const BONDED = [~(1 << 24), ~0xffff];
/** The I2C pins, which can only pull low, even as GPIO. */
const OPEN_DRAIN = [(1 << 2) | (1 << 3) | (1 << 11) | (1 << 14), 0];

export const pinExists = (which: Pin): boolean => (BONDED[portOf(which)] & maskOf(which)) !== 0;

export const isOpenDrain = (which: Pin): boolean => (OPEN_DRAIN[portOf(which)] & maskOf(which)) !== 0;

/** Where several drive a pin, the later of these wins. A pin that nothing drives is high. */
export enum Strength {
  Resistor,
  Part,
  User,
  Chip,
}

/** Which pins of a port one thing drives, and to what. */
interface Drive {
  readonly strength: Strength;
  mask: number;
  levels: number;
}

const overlay = (below: number, { mask, levels }: Drive): number => (below & ~mask) | (levels & mask);

/** One thing's hold on any of the pins. */
export interface PinDriver {
  /** Drives a pin, or with undefined lets go of it. */
  set(which: Pin, level: boolean | undefined): void;
  /** Drives exactly the pins of `mask` on a port. */
  setPort(port: number, mask: number, levels: number): void;
}

/** Pins of port 0 whose level is worked out when somebody asks, so that their edges cost nothing. */
export interface LazyPins {
  readonly mask: number;
  readonly level: boolean;
  /** The core cycle before which the level stays as it is. */
  readonly steadyUntil: number;
}

/** The wires between the chip and the board. */
export class Pins {
  /**
   * After any change of a port's levels, or of which pins the chip drives. `toggled` has the levels that changed.
   * The edges of a TXD, SPI, PWM or match output are announced only while somebody `watch`es the pin.
   */
  readonly changed = new Signal<[port: number, toggled: number]>();
  readonly watchersChanged = new Signal();
  private readonly watchers = new Set<{ mask: number }>();
  private lazy: readonly LazyPins[] = [];
  /** `undriven` is what the levels would be without the chip. */
  private readonly state: { levels: number[]; outputs: number[]; undriven: number[] };
  /** By port, the weakest first. */
  private readonly drives: Drive[][] = [[], []];
  private chipDrives = 0;

  constructor(private readonly domain: ResetDomain) {
    this.state = domain.sim.state.keep({ levels: [...BONDED], outputs: [0, 0], undriven: [-1, -1] });
  }

  levels(port: number): number {
    const levels = this.state.levels[port];
    return (port === 0 && this.lazy.length > 0 ? this.withLazy(levels) : levels) >>> 0;
  }

  /** The core cycle before which no level of a port changes, unless an event, a store or an input changes it. */
  steadyUntil(port: number): number {
    let cycle = NEVER;
    if (port === 0) for (const { steadyUntil } of this.lazy) cycle = Math.min(cycle, steadyUntil);
    return cycle;
  }

  /** The pins of a port that the chip drives. */
  outputs(port: number): number {
    return this.state.outputs[port] >>> 0;
  }

  level(which: Pin): boolean {
    return (this.levels(portOf(which)) & maskOf(which)) !== 0;
  }

  /** Has `changed` announce every edge of these pins, until the returned function is called. */
  watch(pins: readonly Pin[]): () => void {
    const watcher = { mask: pins.reduce((mask, which) => (portOf(which) === 0 ? mask | maskOf(which) : mask), 0) };
    this.watchers.add(watcher);
    this.watchersChanged.emit();
    return () => {
      this.watchers.delete(watcher);
      this.watchersChanged.emit();
    };
  }

  /** Whether any of these pins of port 0 needs its edges. An open-drain pin does, as others share in its level. */
  needsEdges(mask: number): boolean {
    return (mask & OPEN_DRAIN[0]) !== 0 || [...this.watchers].some((watcher) => watcher.mask & mask);
  }

  setLazy(source: LazyPins, lazy: boolean): void {
    this.lazy = [...this.lazy.filter((other) => other !== source), ...(lazy ? [source] : [])];
  }

  driver(strength: Strength): PinDriver {
    if (strength === Strength.Chip) this.chipDrives++;
    const drives = PORTS.map((port) => {
      const drive = this.domain.sim.state.keep<Drive>({ strength, mask: 0, levels: 0 });
      this.drives[port].push(drive);
      this.drives[port].sort((a, b) => a.strength - b.strength);
      return drive;
    });
    const setPort = (port: number, mask: number, levels: number): void => {
      const drive = drives[port];
      const driven = strength === Strength.Chip ? mask & ~(OPEN_DRAIN[port] & levels) : mask | 0;
      if (driven === drive.mask && (levels & mask) === drive.levels) return;
      drive.mask = driven;
      drive.levels = levels & mask;
      this.resolve(port, strength);
    };
    const set = (which: Pin, level: boolean | undefined): void => {
      const { mask, levels } = drives[portOf(which)];
      const bit = maskOf(which);
      setPort(portOf(which), level === undefined ? mask & ~bit : mask | bit, level ? levels | bit : levels & ~bit);
    };
    return { set, setPort };
  }

  private withLazy(eager: number): number {
    let levels = eager;
    for (const { mask, level } of this.lazy) {
      const own = mask & ~OPEN_DRAIN[0];
      levels = level ? levels | own : levels & ~own;
    }
    return levels;
  }

  private resolve(port: number, changed: Strength): void {
    const { state } = this;
    const drives = this.drives[port];
    const firstOfChip = drives.length - this.chipDrives;
    let levels = state.undriven[port];
    if (changed !== Strength.Chip) {
      levels = -1;
      for (let index = 0; index < firstOfChip; index++) levels = overlay(levels, drives[index]);
      state.undriven[port] = levels;
    }
    let outputs = 0;
    for (let index = firstOfChip; index < drives.length; index++) {
      levels = overlay(levels, drives[index]);
      outputs |= drives[index].mask;
    }
    outputs &= BONDED[port];
    const toggled = (levels & BONDED[port]) ^ state.levels[port];
    if (toggled === 0 && outputs === state.outputs[port]) return;
    state.levels[port] ^= toggled;
    state.outputs[port] = outputs;
    this.changed.emit(port, toggled);
  }
}
