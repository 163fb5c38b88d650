import { Clock } from './clock.js';
import { Scheduler } from './scheduler.js';
import { Signal } from './signal.js';
import { StateStore } from './state-store.js';

/** Of 64 KB. Pages that nothing touches cost nothing. */
const MEMORY_PAGES = 384;
/** The start of the linear memory is never given out: the core lays it out itself. */
const CORE_BYTES = 512;

/** Something that the hardware noticed and the user should hear of. It never changes what the machine does. */
export interface Notice {
  rule: string;
  message: string;
  /** What it is reported once for, if that is not the instruction that caused it. */
  subject?: string;
}

/** What every part of a machine shares: time, saved state and one linear memory. */
export class Simulation {
  readonly state = new StateStore();
  readonly notices = new Signal<[Notice]>();
  /** Part of the linear memory was written, and not by the CPU's direct store. It may have held code. */
  readonly rewritten = new Signal<[bytes: Uint8Array]>();
  /** Holds the registers, flash and SRAM, where generated WebAssembly can reach them. It never grows. */
  readonly memory: WebAssembly.Memory;
  readonly scheduler: Scheduler;
  /** The oscillator. It always runs at `crystalHz`, so it measures real time; the PLL sets its divider. */
  readonly crystal: Clock;
  private allocated = CORE_BYTES;

  constructor(
    readonly crystalHz: number,
    pages = MEMORY_PAGES,
  ) {
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.scheduler = new Scheduler(this.state, this.allocateWords(1));
    this.crystal = this.clock(1);
  }

  /** How much of the linear memory has been given out. */
  get allocatedBytes(): number {
    return this.allocated;
  }

  get seconds(): number {
    return (this.crystal.now + this.crystal.phase) / this.crystalHz;
  }

  /** A duration in ticks of the crystal. */
  ticksIn(seconds: number): number {
    return Math.round(seconds * this.crystalHz);
  }

  clock(divider: number): Clock {
    return new Clock(this.state, this.scheduler, divider);
  }

  allocateBytes(length: number): Uint8Array {
    const bytes = new Uint8Array(this.memory.buffer, this.allocated, length);
    this.allocated += Math.ceil(length / 64) * 64;
    return bytes;
  }

  allocateWords(length: number): Int32Array {
    return new Int32Array(this.memory.buffer, this.allocateBytes(length * 4).byteOffset, length);
  }
}
