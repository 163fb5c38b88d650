import { type Bus, contains, type Width, widthMask } from './bus.js';
import type { Core } from './core.js';
import { signExtend } from './instruction.js';
import { unalignedAccess } from './notices.js';
import { Slot } from './register-file.js';
import { rotateRight } from './shifter.js';
import { Site } from './sites.js';

/** The CPU's loads and stores: direct for plain memory, through the bus for the rest. */
export class DataPort {
  /** The wait states of the present instruction's accesses. */
  waits = 0;
  /** Whether one of them aborted, and the address of the first that did. */
  aborted = false;
  abortAddress = 0;
  readonly bytes: Uint8Array;
  readonly halves: Uint16Array;
  readonly words: Int32Array;
  private readonly bus: Bus;

  constructor(
    memory: WebAssembly.Memory,
    private readonly core: Core,
  ) {
    this.bus = core.bus;
    this.bytes = new Uint8Array(memory.buffer);
    this.halves = new Uint16Array(memory.buffer);
    this.words = new Int32Array(memory.buffer);
  }

  expectAligned(address: number, width: Width, writing: boolean): void {
    if ((address & (width - 1)) === 0) return;
    this.note(Site.Unaligned);
    this.core.notices.emit(unalignedAccess(address, width, writing));
  }

  /** An aligned read. */
  read(address: number, width: Width): number {
    let window = this.bus.ram;
    if (!contains(window, address)) {
      window = this.bus.rom;
      if (!contains(window, address)) return this.readBus(address, width);
      this.waits += window.waits.data;
      this.note(Site.Rom);
    }
    const at = (address - window.start + window.offset) | 0;
    if (width === 4) return this.words[at >> 2];
    return width === 2 ? this.halves[at >> 1] : this.bytes[at];
  }

  /** A read as LDR does it: the aligned unit is rotated to put the addressed byte lowest. */
  load(address: number, width: Width, signed: boolean): number {
    this.expectAligned(address, width, false);
    // LDRSH from an odd address is LDRSB.
    const unit = signed && address & 1 ? 1 : width;
    const value = this.read(address & -unit, unit);
    return signed ? signExtend(value, unit << 3) : rotateRight(value, (address & (unit - 1)) << 3);
  }

  /** Stores ignore the low bits of the address. */
  store(address: number, width: Width, value: number): void {
    const { ram } = this.bus;
    this.expectAligned(address, width, true);
    if (!contains(ram, address)) {
      this.writeBus(address & -width, width, value);
      return;
    }
    const at = (address - ram.start + ram.offset) | 0;
    if (width === 4) this.words[at >> 2] = value;
    else if (width === 2) this.halves[at >> 1] = value;
    else this.bytes[at] = value;
    const { marks } = this.core;
    const marked = marks.bytes[(address - ram.start) >> 2];
    if (marked !== 0) marks.stored.emit(address & -width, width, marked);
  }

  private note(site: Site): void {
    this.core.sites.note(this.core.registers.words[Slot.Pc], site);
  }

  private readBus(address: number, width: Width): number {
    this.note(Site.Bus);
    this.waits += this.bus.dataWaits(address);
    const value = this.bus.read(address, width);
    if (value !== undefined) return value | 0;
    this.abort(address);
    return 0;
  }

  private writeBus(address: number, width: Width, value: number): void {
    this.note(Site.Bus);
    this.waits += this.bus.dataWaits(address);
    if (!this.bus.write(address, width, value & widthMask(width))) this.abort(address);
  }

  private abort(address: number): void {
    if (!this.aborted) this.abortAddress = address;
    this.aborted = true;
  }
}
