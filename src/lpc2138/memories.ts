import { contains, type MemoryWindow, NO_WAITS, type WaitStates } from '../arm7/bus.js';
import type { Register } from '../sim/registers.js';
import type { ResetDomain } from '../sim/reset-domain.js';
import { BOOT_BASE, BOOT_BYTES, BOOT_MIRROR_BASE, writeRom } from './boot/rom.js';
import type { Device } from './devices.js';
import { Flash } from './flash.js';
import type { Mam } from './mam.js';

export const SRAM_BASE = 0x40000000;
export const USB_RAM_BASE = 0x7fd00000;
/** The part of the address space that MEMMAP switches. */
const VECTOR_BYTES = 64;

export enum Vectors {
  Boot,
  Flash,
  Sram,
}

export interface Memory extends MemoryWindow {
  readonly kind: 'flash' | 'sram' | 'boot';
  readonly bytes: Uint8Array;
}

function memory(kind: Memory['kind'], start: number, bytes: Uint8Array, waits: WaitStates): Memory {
  return { kind, start, size: bytes.length, offset: bytes.byteOffset, waits, bytes };
}

/** Flash, SRAM and the boot block, and where each shows in the address space. */
export class Memories {
  readonly flash: Flash;
  /** Keeps its content over a reset. */
  readonly sram: Memory;
  /** The flash, less any part that MEMMAP covers. */
  visibleFlash: Memory;
  readonly state;
  private readonly boot: Uint8Array;
  /** The USB controller's RAM, on the parts that have it. */
  private readonly usbRam: readonly Memory[];
  /** The visible flash is first. */
  private all: readonly Memory[] = [];
  /** By setting, so that the core knows a window that comes back. */
  private readonly layouts = new Map<number, readonly Memory[]>();

  constructor(
    private readonly domain: ResetDomain,
    device: Device,
    private readonly mam: Mam,
  ) {
    const { sim } = domain;
    this.flash = new Flash(sim, device.flashBytes);
    const ram = (start: number, size: number): Memory =>
      memory('sram', start, sim.state.keep(sim.allocateBytes(size)), NO_WAITS);
    this.sram = ram(SRAM_BASE, device.sramBytes);
    this.usbRam = device.usbRamBytes > 0 ? [ram(USB_RAM_BASE, device.usbRamBytes)] : [];
    this.boot = sim.allocateBytes(BOOT_BYTES);
    writeRom(this.boot);
    // As the boot loader leaves it for user code.
    this.state = domain.keep({ vectors: Vectors.Flash as Vectors });
    this.visibleFlash = this.layOut();
    for (const signal of [mam.changed, domain.afterReset, sim.state.restored]) signal.listen(() => this.update());
  }

  at(address: number): Memory | undefined {
    for (const candidate of this.all) if (contains(candidate, address)) return candidate;
    return undefined;
  }

  mapVectors(vectors: Vectors): void {
    this.state.vectors = vectors;
    this.update();
  }

  private update(): void {
    this.visibleFlash = this.layOut();
    this.domain.sim.scheduler.endSlice();
  }

  private layOut(): Memory {
    const { mode, timing } = this.mam.state;
    const setting = (this.state.vectors << 8) | (mode << 4) | timing;
    this.all = this.layouts.get(setting) ?? this.newLayout();
    this.layouts.set(setting, this.all);
    return this.all[0];
  }

  private newLayout(): Memory[] {
    const waits = this.mam.flashWaits;
    const boot = memory('boot', BOOT_BASE, this.boot, waits);
    const source = this.state.vectors === Vectors.Boot ? boot : this.state.vectors === Vectors.Sram && this.sram;
    const covered = source ? VECTOR_BYTES : 0;
    const flash = memory('flash', covered, this.flash.bytes.subarray(covered), waits);
    const vectors = source ? [memory(source.kind, 0, source.bytes.subarray(0, covered), source.waits)] : [];
    return [flash, this.sram, ...vectors, boot, memory('boot', BOOT_MIRROR_BASE, this.boot, waits), ...this.usbRam];
  }
}

export const MEMMAP_REGISTERS: readonly Register<Memories>[] = [
  {
    name: 'MEMMAP',
    offset: 0,
    description: 'The vectors come from the boot block (0), flash (1) or SRAM (2)',
    fields: { MAP: [1, 0] },
    value: (memories) => memories.state.vectors,
    write: (memories, value) => memories.mapVectors(value & 3),
  },
];
