import type { Simulation } from '../../sim/simulation.js';
import { contains, type MemoryWindow } from '../bus.js';
import type { Core } from '../core.js';
import { Mark } from '../ram-marks.js';
import { Grain } from './blocks.js';
import { costOfSwapping, type Heat } from './heat.js';
import type { Key } from './layout.js';
import { type Draft, Library, type Translation } from './library.js';
import { Linker } from './linker.js';
import type { Host } from './runtime.js';
import { fingerprintOf, Guards, offsetIn, type Setting } from './setting.js';
import type { Workspace } from './workspace.js';

const overlaps = ({ start, size }: MemoryWindow, address: number, length: number): boolean =>
  address < (start >>> 0) + size && start >>> 0 < address + length;

/** Keeps in use exactly those translations that are right for one machine as it is now. */
export class CodeCache {
  setting: Setting;
  /** Made when first needed, so that a short run pays nothing. */
  linker: Linker | undefined;
  /** Set while a watchpoint needs every read of the ROM to be seen. */
  suspended = false;
  readonly memory: Int32Array;
  private library = Library.current;
  private fingerprint = '';
  /** The addresses that no translation may hold: breakpoints, and loops that only wait. */
  private barred = new Set<number>();
  private readonly waits = new Set<number>();
  /** By index in linear memory, what each word that is marked as code held when it was translated. */
  private readonly markedWords = new Map<number, number>();
  private guards = Guards.None;
  private debugVersion = -1;
  private stale = true;
  private codeMayDiffer = false;
  /** The work at which a translation was last put to use, until its callers are linked to it. */
  private activatedAt = Infinity;
  private instructionsInUse = 0;

  constructor(
    private readonly sim: Simulation,
    private readonly core: Core,
    private readonly workspace: Workspace,
    private readonly host: Host,
    private readonly heat: Heat,
  ) {
    this.memory = new Int32Array(sim.memory.buffer);
    this.setting = this.presentSetting();
    sim.state.restored.listen(() => this.suspectCode());
    sim.rewritten.listen((bytes) => {
      if (this.mayHoldCode(bytes)) this.suspectCode();
    });
    core.marks.stored.listen((address, _width, marks) => {
      // Some firmware copies a routine to RAM again before each call.
      const index = offsetIn(this.setting.ram, address) >> 2;
      if (marks & Mark.Code && this.memory[index] !== this.markedWords.get(index)) this.suspectCode();
    });
  }

  readonly isBarred = (address: number): boolean => this.barred.has(address);

  /** What a `refresh` for another ROM window is worth, in interpreted instructions. */
  get costOfMoving(): number {
    return this.instructionsInUse === 0 ? 0 : costOfSwapping(this.instructionsInUse);
  }

  /** Call before translated code runs. Whatever makes this do anything has also ended the slice. */
  refresh(): void {
    const { bus, debug, coverage } = this.core;
    const { setting } = this;
    const sameDebugging = debug.version === this.debugVersion && coverage.enabled === (setting.counters !== undefined);
    if (!this.stale && sameDebugging && bus.rom === setting.rom && this.library === Library.current) return;
    if (this.library !== Library.current) this.startAgain();
    this.debugVersion = debug.version;
    this.suspended = debug.watchpoints.some(
      (watch) => watch.kind !== 'write' && overlaps(bus.rom, watch.address, watch.length),
    );
    const barred = new Set([...debug.breakpoints, ...this.waits]);
    const added = [...barred].filter((address) => !this.barred.has(address));
    this.barred = barred;
    this.setting = this.presentSetting();
    this.fingerprint = fingerprintOf(this.setting);
    this.dropUnless(
      (translation) => this.fits(translation, added) && (!this.codeMayDiffer || this.matches(translation)),
    );
    this.stale = this.codeMayDiffer = false;
  }

  /** Leaves the instruction at `address` to the host, or no longer. */
  setWait(address: number, waits: boolean): void {
    if (waits) this.waits.add(address);
    else this.waits.delete(address);
    this.stale = true;
    this.refresh();
  }

  /** Code in RAM can be translated only once all stores look out for it. */
  prepareFor(key: Key): void {
    if (this.guards !== Guards.None || !contains(this.setting.ram, key)) return;
    this.guards = Guards.Stores;
    this.stale = true;
    this.refresh();
  }

  /** Puts to use a translation that was made before, by any machine, if there is one that can be entered at `key`. */
  adopt(key: Key, grain = Grain.Coarse): boolean {
    const known = this.library.at(key, grain);
    if (!known) return false;
    this.prepareFor(key);
    const found = known.find((other) => !other.outdated && this.fits(other, this.barred) && this.matches(other));
    if (found) this.activate(found, false);
    return found !== undefined;
  }

  /** Call now and then. After so many instructions with no new translation, callers get direct calls. */
  tidy(quiet: number): void {
    if (this.heat.work < this.activatedAt + quiet) return;
    this.activatedAt = Infinity;
    this.linker?.relink();
  }

  /** Makes sure that `add` can take so many regions. */
  makeRoom(regions: number): void {
    if (!this.library.hasRoomFor(regions)) Library.current = new Library();
    this.refresh();
  }

  add(drafts: readonly Draft[]): void {
    for (const translation of this.library.add(drafts, this.setting, this.fingerprint, this.memory)) {
      this.activate(translation, true);
    }
  }

  /** Gives up, for all machines, the translations of an instruction. */
  outdate(address: number): void {
    this.dropUnless((translation) => {
      translation.outdated ||= translation.addresses.has(address);
      return !translation.outdated;
    });
  }

  private presentSetting(): Setting {
    const { bus, marks, coverage } = this.core;
    // Guards are never taken off again, so that a debugger's coming and going costs no translation.
    if (marks.inUse & Mark.ReadWatch) this.guards = Guards.All;
    else if (marks.inUse !== 0) this.guards = Math.max(this.guards, Guards.Stores);
    const counters = coverage.enabled ? coverage.counters.byteOffset : undefined;
    return { layout: this.workspace.layout, ram: bus.ram, rom: bus.rom, counters, guards: this.guards };
  }

  private fits({ fingerprint, guards, addresses }: Translation, barred: Iterable<number>): boolean {
    if (fingerprint !== this.fingerprint || guards < this.guards) return false;
    for (const address of barred) if (addresses.has(address)) return false;
    return true;
  }

  private matches({ words }: Translation): boolean {
    const { memory } = this;
    for (let at = 0; at < words.length; at += 2) if (memory[words[at]] !== words[at + 1]) return false;
    return true;
  }

  private mayHoldCode({ byteOffset, length }: Uint8Array): boolean {
    const { ram, rom } = this.setting;
    const inRam = byteOffset - ram.offset;
    if (inRam >>> 0 >= ram.size) return byteOffset < rom.offset + rom.size && rom.offset < byteOffset + length;
    return this.core.marks.bytes.subarray(inRam >> 2, (inRam + length + 3) >> 2).some((marks) => marks & Mark.Code);
  }

  private suspectCode(): void {
    this.stale = this.codeMayDiffer = true;
    this.core.scheduler.endSlice();
  }

  private activate(translation: Translation, compiled: boolean): void {
    this.linker ??= new Linker(this.sim.memory, this.workspace, this.host);
    if (!this.linker.active.has(translation)) this.instructionsInUse += translation.addresses.size;
    this.linker.activate(translation);
    this.activatedAt = this.heat.work;
    if (translation.grain === Grain.Coarse) this.heat.activated(translation, compiled);
    this.mark(translation);
    // A region in ROM may have followed a branch into RAM.
    if (this.guards === Guards.None && this.core.marks.inUse & Mark.Code) this.suspectCode();
  }

  private mark({ words }: Translation): void {
    const { ram } = this.setting;
    for (let at = 0; at < words.length; at += 2) {
      const inRam = 4 * words[at] - ram.offset;
      if (inRam >>> 0 >= ram.size) continue;
      this.core.marks.add(Mark.Code, ram.start + inRam, 4);
      this.markedWords.set(words[at], words[at + 1]);
    }
  }

  private dropUnless(stays: (translation: Translation) => boolean): void {
    const { linker } = this;
    const dropped = [...(linker?.active ?? [])].filter((translation) => !stays(translation));
    if (!linker || dropped.length === 0) return;
    for (const translation of dropped) {
      linker.deactivate(translation);
      this.instructionsInUse -= translation.addresses.size;
      if (translation.grain === Grain.Coarse)
        this.heat.dropped(translation, translation.fingerprint !== this.fingerprint);
    }
    if ((this.core.marks.inUse & Mark.Code) === 0) return;
    this.core.marks.clear(Mark.Code);
    for (const translation of linker.active) this.mark(translation);
  }

  private startAgain(): void {
    this.dropUnless(() => false);
    this.linker = undefined;
    this.library = Library.current;
  }
}
