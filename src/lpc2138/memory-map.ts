import { type Bus, type Held, type MemoryWindow, type Width, widthMask } from '../arm7/bus.js';
import { hex } from '../sim/hex.js';
import type { Outlook } from '../sim/registers.js';
import type { Notice, Simulation } from '../sim/simulation.js';
import type { Memories } from './memories.js';
import { isApb, isGpio, type PeripheralBus } from './peripheral-bus.js';

/** The rules of the buses that other blocks decide. */
export interface BusRules {
  apbWaits(): number;
  /** Told of each APB access before it happens. */
  apbAccess(address: number, writing: boolean): void;
  /** For a register with byte lanes, the word that leaves each as it is. Otherwise undefined. */
  neutralWord(address: number): number | undefined;
  /** Whether the CPU, in its present mode, is shut out of a register. */
  isProtected(address: number): boolean;
}

const VECTOR_BYTES = 64;

function flashWrite(address: number): Notice {
  const advice =
    address < VECTOR_BYTES
      ? 'Look for a null pointer; or, to change a vector, first set MEMMAP to 2.'
      : 'Look for a stray pointer or a write to const data; only IAP programs flash.';
  return { rule: 'flash-write', message: `A store to flash, at ${hex(address)}, had no effect. ${advice}` };
}

function readLittleEndian(bytes: Uint8Array, at: number, width: Width): number {
  let value = 0;
  for (let index = 0; index < width; index++) value |= bytes[at + index] << (8 * index);
  return value;
}

/**
 * The address space, as the CPU and as a debugger see it. Only fast GPIO has byte lanes: elsewhere a narrow
 * write is a write of the whole register.
 */
export class MemoryMap implements Bus {
  readonly ram: MemoryWindow;

  constructor(
    private readonly sim: Simulation,
    private readonly memories: Memories,
    private readonly peripherals: PeripheralBus,
    private readonly rules: BusRules,
  ) {
    this.ram = memories.sram;
  }

  get rom(): MemoryWindow {
    return this.memories.visibleFlash;
  }

  codeWindow(address: number): MemoryWindow | undefined {
    return this.memories.at(address);
  }

  dataWaits(address: number): number {
    if (address < 0) return isApb(address) ? this.rules.apbWaits() : 0;
    return this.memories.at(address)?.waits.data ?? 0;
  }

  outlook(address: number): Outlook | undefined {
    return this.rules.isProtected(address) ? undefined : this.peripherals.outlook(address & ~3);
  }

  ignores(address: number, word: number): boolean {
    return !this.rules.isProtected(address) && this.peripherals.ignores(address, word);
  }

  renews(address: number, value: number): boolean {
    return !this.rules.isProtected(address) && this.peripherals.renews(address, value);
  }

  skipped(address: number, value: number, times: number): void {
    this.peripherals.skipped(address, value, times);
  }

  changesOnly(address: number, word: number): Held | undefined {
    const register = this.rules.isProtected(address) ? undefined : this.peripherals.changesOnly(address, word);
    return register === undefined ? undefined : { register, value: this.peripherals.peek(register) ?? 0 };
  }

  leavesCounters(address: number): boolean {
    return isGpio(address);
  }

  read(address: number, width: Width): number | undefined {
    const memory = address < 0 ? undefined : this.memories.at(address);
    if (memory) return readLittleEndian(memory.bytes, address - memory.start, width);
    if (this.rules.isProtected(address)) return 0;
    if (isApb(address)) this.rules.apbAccess(address, false);
    const word = this.peripherals.read(address & ~3);
    return word === undefined ? undefined : (word >>> (8 * (address & 3))) & widthMask(width);
  }

  write(address: number, width: Width, value: number): boolean {
    const memory = address < 0 ? undefined : this.memories.at(address);
    if (!memory) return this.rules.isProtected(address) || this.writeRegister(address, width, value);
    if (memory.kind === 'sram') {
      for (let index = 0; index < width; index++) memory.bytes[address - memory.start + index] = value >> (8 * index);
      this.sim.rewritten.emit(memory.bytes.subarray(address - memory.start, address - memory.start + width));
    } else {
      this.sim.notices.emit(flashWrite(address));
    }
    return true;
  }

  /** A debugger's read, which changes nothing. It comes back short at the first address where nothing answers. */
  peek(address: number, length: number): Uint8Array {
    const memory = this.memories.at(address);
    if (memory && address + length <= memory.start + memory.size) {
      return memory.bytes.slice(address - memory.start, address - memory.start + length);
    }
    const bytes = new Uint8Array(Math.min(length, 2 ** 32 - address));
    let done = 0;
    while (done < bytes.length) {
      const part = this.peekPart(address + done, bytes.length - done);
      if (!part) break;
      bytes.set(part, done);
      done += part.length;
    }
    // A view of a small array would make V8 move it off the heap.
    return done === bytes.length ? bytes : bytes.slice(0, done);
  }

  /** The first address of a range that a debugger cannot write, if there is one. */
  firstUnwritable(address: number, length: number): number | undefined {
    for (let at = address; at < address + length; ) {
      const memory = this.memories.at(at);
      const answers = memory
        ? memory.kind !== 'boot' || memory.start === 0
        : this.peripherals.peek(at & ~3) !== undefined;
      if (!answers || at >= 2 ** 32) return at;
      at = memory ? memory.start + memory.size : at + 4 - (at % 4);
    }
    return undefined;
  }

  /** A debugger's write, to a range that `firstUnwritable` passed. It programs flash and reaches registers. */
  poke(address: number, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) done += this.pokePart(address + done, bytes.subarray(done));
  }

  private peekPart(address: number, length: number): Uint8Array | undefined {
    const memory = this.memories.at(address);
    if (memory) return memory.bytes.subarray(address - memory.start, address - memory.start + length);
    const word = this.peripherals.peek(address & ~3);
    if (word === undefined) return undefined;
    return Uint8Array.of(word, word >> 8, word >> 16, word >> 24).subarray(address & 3, (address & 3) + length);
  }

  /** Writes as much as one memory or register takes, and returns how much that was. */
  private pokePart(address: number, bytes: Uint8Array): number {
    const memory = this.memories.at(address);
    const part = bytes.subarray(0, memory ? memory.start + memory.size - address : 4 - (address & 3));
    if (!memory) this.writeRegister(address | 0, part.length, readLittleEndian(part, 0, 4));
    // A write that goes on past remapped vectors is a download, meant for the flash beneath them.
    else if (memory.kind !== 'sram' || (memory.start === 0 && part.length < bytes.length))
      this.memories.flash.write(address, part);
    else {
      const place = memory.bytes.subarray(address - memory.start, address - memory.start + part.length);
      place.set(part);
      this.sim.rewritten.emit(place);
    }
    return part.length;
  }

  private writeRegister(address: number, width: number, value: number): boolean {
    if (isApb(address)) this.rules.apbAccess(address, true);
    const neutral = width < 4 ? this.rules.neutralWord(address & ~3) : undefined;
    if (neutral === undefined) return this.peripherals.write(address & ~3, value);
    const shift = 8 * (address & 3);
    const lanes = widthMask(width) << shift;
    return this.peripherals.write(address & ~3, (neutral & ~lanes) | ((value << shift) & lanes));
  }
}
