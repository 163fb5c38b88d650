import type { Simulation } from '../../sim/simulation.js';
import type { Core } from '../core.js';
import type { Trap } from '../debug-unit.js';
import { Extent, type Interpreter } from '../interpreter.js';
import { Slot } from '../register-file.js';
import { Site, Slots } from '../sites.js';
import { Skipper } from '../waiting/skipper.js';
import { Grain } from './blocks.js';
import { CodeCache } from './code-cache.js';
import { draft, MOST_DRAFTS, type Temperature } from './drafting.js';
import type { EntryTable } from './entry-table.js';
import { FineHeat, fineRegion } from './fine.js';
import { Heat, type Thresholds, Verdict } from './heat.js';
import { HostCalls } from './host-calls.js';
import { Exit, type Key, sizeAt, Word } from './layout.js';
import type { Draft } from './library.js';
import { Plan } from './plan.js';
import { Reader } from './reader.js';
import { windowAt } from './setting.js';
import { Surprises } from './surprises.js';
import { Workspace } from './workspace.js';

/** When to do what. Nothing in it changes a result. */
interface Tuning extends Thresholds {
  /** How many surprises one instruction may cause before it is translated again. */
  surprises: number;
  /** How often the interpreter fills in for a stretch of translated code before that gets a fine region. */
  fine: number;
  /** The most instructions between two searches for a waiting loop. */
  searches: number;
  /** How often the host skips a loop that translated code could skip by itself, before that is translated. */
  visits: number;
  /** The instructions without a new translation after which calls are linked again. */
  quiet: number;
  /** How long another MAM or MEMMAP setting is interpreted, as a share of what translating for it would cost. */
  absence: number;
}

/** The work between two searches for a waiting loop, in instructions. It grows while none is found. */
enum Search {
  Soonest = 2000,
  /** What a call from translated code to the host counts as. */
  HostCall = 100,
}

/** This keeps one pause for translation short. */
const MOST_FINE_DRAFTS = 32;

/** The engine that interprets cold code, and runs hot code as WebAssembly. */
export class Translator {
  readonly tuning: Tuning = {
    hot: 64,
    patience: 4000,
    surprises: 64,
    fine: 2000,
    searches: 12_000_000,
    visits: 1000,
    quiet: 10_000_000,
    absence: 1,
  };
  /** How many regions this machine has had to compile. */
  compiled = 0;
  private readonly workspace: Workspace;
  private readonly entries: EntryTable;
  private readonly fineEntries: EntryTable;
  private readonly cache: CodeCache;
  private readonly skipper: Skipper;
  private searchGap: number = Search.Soonest;
  private workToSearch: number = Search.Soonest;
  /** How many more instructions have lately run under other MAM or MEMMAP settings than under that of the cache. */
  private absence = 0;
  private readonly heat: Heat;
  private readonly fineHeat = new FineHeat(this.tuning);
  private readonly surprises: Surprises;
  private readonly host: HostCalls;

  constructor(
    sim: Simulation,
    private readonly core: Core,
    private readonly interpreter: Interpreter,
  ) {
    this.workspace = new Workspace(sim, core);
    this.entries = this.workspace.entries[Grain.Coarse];
    this.fineEntries = this.workspace.entries[Grain.Fine];
    this.host = new HostCalls(core, interpreter, this.workspace.words);
    this.heat = new Heat(this.tuning, core.sites, sim.allocateWords(Slots.Count));
    this.surprises = new Surprises(core.sites, this.tuning);
    this.cache = new CodeCache(sim, core, this.workspace, this.host.imports, this.heat);
    this.skipper = new Skipper(sim, core, interpreter, this.tuning, (address, watched) =>
      this.cache.setWait(address, watched),
    );
  }

  /** How many regions are in use. */
  get regions(): number {
    return this.cache.linker?.active.size ?? 0;
  }

  /** How many instructions of waiting loops have been skipped. */
  get skipped(): number {
    return this.skipper.skipped;
  }

  /** How often translated code has itself skipped laps. */
  get spins(): number {
    return this.workspace.words[Word.Spins];
  }

  /** Runs to the end of the slice or to a trap. It takes no interrupt. */
  run(): Trap | undefined {
    const { core, cache, interpreter, entries, fineEntries, skipper } = this;
    const { budget } = core.scheduler;
    const r = core.registers.words;
    if (core.bus.rom !== cache.setting.rom) {
      if (this.absence < this.tuning.absence * cache.costOfMoving) return this.runAbsent();
      this.absence = 0;
    }
    cache.refresh();
    if (cache.suspended) return interpreter.run(Extent.Slice);
    let trap = core.debug.excusing ? interpreter.run(Extent.Instruction) : undefined;
    if (!trap && this.workToSearch <= 0) trap = this.search();
    // Slices tend to begin with an interrupt, which would hide a waiting loop from every search.
    core.scheduler.shortenSlice(2 * Math.max(this.workToSearch, 0) + Search.Soonest);
    const done = core.state.instructions;
    for (let resumes = true; !trap && budget[0] > 0; resumes = false) {
      const key = r[Slot.Pc] | r[Slot.Thumb];
      if (entries.has(key) || (resumes && fineEntries.has(key))) trap = this.enter(key);
      else if (core.sites.at(key) & Site.Waits && skipper.visit()) trap = this.skipperTrap();
      else if (!this.arrive(key)) trap = this.crawl(key);
    }
    const work = core.state.instructions - done;
    this.workToSearch -= work;
    this.heat.work += work;
    this.absence = Math.max(this.absence - work, 0);
    return trap;
  }

  /** Firmware often turns the MAM off for a few instructions. The translations stay in place for its return. */
  private runAbsent(): Trap | undefined {
    const { state, scheduler } = this.core;
    const done = state.instructions;
    scheduler.shortenSlice(this.cache.costOfMoving);
    const trap = this.interpreter.run(Extent.Slice);
    this.absence += state.instructions - done;
    return trap;
  }

  /** Goes a little way from a key that has no coarse entry. */
  private crawl(key: Key): Trap | undefined {
    if (this.fineEntries.has(key)) return this.enter(key);
    if (this.core.sites.at(key) & Site.Covered && this.fillIn(key)) return undefined;
    return this.interpret(key);
  }

  /** Up to the next jump. */
  private interpret(key: Key): Trap | undefined {
    const { state, sites } = this.core;
    const before = state.instructions;
    const trap = this.interpreter.run(Extent.Straight);
    const size = sizeAt(key);
    let count = state.instructions - before;
    while (count-- > 0 && (sites.at(key + count * size) & Site.Ran) === 0) sites.note(key + count * size, Site.Ran);
    return trap;
  }

  private search(): Trap | undefined {
    this.cache.tidy(this.tuning.quiet);
    // The odd factor keeps the searches from falling into step with the program.
    this.searchGap = this.skipper.search() ? Search.Soonest : Math.ceil(this.searchGap * 1.37);
    if (this.searchGap > this.tuning.searches) this.searchGap = (this.searchGap >> 1) + 1;
    this.workToSearch = this.searchGap;
    return this.skipperTrap();
  }

  private skipperTrap(): Trap | undefined {
    const { trap } = this.skipper;
    this.skipper.trap = undefined;
    return trap;
  }

  private enter(key: Key): Trap | undefined {
    const { core, interpreter, host } = this;
    const { words } = this.workspace;
    host.prepare();
    const exit = this.cache.linker?.enter(key);
    core.state.instructions += words[Word.Executed];
    words[Word.Executed] = 0;
    const { trap } = host;
    host.trap = undefined;
    this.workToSearch -= host.calls * Search.HostCall;
    host.calls = 0;
    const pc = core.registers.words[Slot.Pc];
    if (exit === Exit.Unpaid) core.scheduler.budget[0] -= core.jumpCycles(pc);
    if (trap || core.scheduler.budget[0] <= 0) return trap;
    if (exit === Exit.Tail) {
      return this.fillIn(pc | core.registers.words[Slot.Thumb]) ? undefined : interpreter.run(Extent.Slice);
    }
    return exit === Exit.Surprise ? this.meetSurprise(pc) : undefined;
  }

  private meetSurprise(pc: number): Trap | undefined {
    this.surprises.expect(pc);
    const trap = this.interpret(pc | this.core.registers.words[Slot.Thumb]);
    if (this.surprises.learn(pc, this.heat.work)) this.cache.outdate(pc);
    return trap;
  }

  /** Counts an arrival at a key that has no entry. Returns whether to look again. */
  private arrive(key: Key): boolean {
    const verdict = this.heat.arrive(key);
    if (verdict === Verdict.Interpret) return false;
    if (this.cache.adopt(key)) return true;
    if (verdict === Verdict.Hot) this.translate(key);
    return verdict === Verdict.Hot;
  }

  private translate(key: Key): void {
    const { cache, heat, entries } = this;
    const { sites } = this.core;
    if (windowAt(cache.setting, key) && !cache.isBarred(key & ~1)) {
      cache.prepareFor(key);
      cache.makeRoom(MOST_DRAFTS);
      const temperature: Temperature = {
        isTranslated: (other) => entries.has(other),
        isCovered: (other) => (sites.at(other) & Site.Covered) !== 0,
        isWarm: (other) => heat.isWarm(other) && !cache.adopt(other),
      };
      this.compile(draft(this.reader(!heat.hasFailed(key)), temperature, key, heat.warm));
    }
    if (!entries.has(key)) heat.putOff(key);
  }

  /** Counts that the interpreter is needed in translated code. Returns whether it no longer is. */
  private fillIn(key: Key): boolean {
    const { cache, fineHeat, fineEntries } = this;
    if (!fineHeat.note(key)) return false;
    const starts = fineHeat.take(key, MOST_FINE_DRAFTS);
    cache.makeRoom(starts.length);
    if (cache.adopt(key, Grain.Fine)) return true;
    const reader = this.reader(false);
    const regions = starts.map((start) => fineRegion(reader, start)).filter(({ blocks }) => blocks.length > 0);
    this.compile(regions.map((region) => ({ region, plan: new Plan(region, reader.setting) })));
    return fineEntries.has(key);
  }

  private reader(trustsRam: boolean): Reader {
    const { setting, memory, isBarred } = this.cache;
    return new Reader(setting, memory, this.interpreter.cache, this.core.sites, isBarred, trustsRam);
  }

  private compile(drafts: readonly Draft[]): void {
    if (drafts.length > 0) this.cache.add(drafts);
    this.compiled += drafts.length;
  }
}
