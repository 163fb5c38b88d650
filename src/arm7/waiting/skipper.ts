import type { Simulation } from '../../sim/simulation.js';
import { conditionPasses } from '../conditions.js';
import type { Core } from '../core.js';
import type { Trap } from '../debug-unit.js';
import { type Instruction, Op, Operand, Reg } from '../instruction.js';
import { Extent, type Interpreter } from '../interpreter.js';
import { Slot } from '../register-file.js';
import { Site } from '../sites.js';
import { Guess, Lap } from './lap.js';

/** In instructions. */
const LONGEST_LAP = 80;

/** The worth of things, in cycles of a translated loop that take the host as long. */
enum Worth {
  Visit = 4000,
  WatchedInstruction = 700,
  /** Translated code polls one register quickly, and several through the host. */
  PollingOne = 2,
  PollingMore = 30,
  AtFirst = 200_000,
  AtMost = 2_000_000,
}

/** A wait that has been skipped as far as it could be is over within about so many laps. */
const LAST_LAPS = 3;

const MOST_LOOPS = 1024;
/** How often a loop may turn out not to be worth it before it is left to the translator for good. */
const MOST_DISAPPOINTMENTS = 3;

class WaitingLoop extends Guess {
  /** The instructions of a lap. */
  length = LONGEST_LAP;
  /** What skipping it has saved, less what watching it has cost. It is watched while this is positive. */
  credit = 0;
  disappointments = 0;
  /** The cycle up to which it runs unwatched. */
  restsUntil = 0;
  /** How often it has been skipped with a lap that translated code would skip too. */
  spins = 0;
}

/** Finds the loops that only wait, and moves the machine to where they would have taken it. */
export class Skipper {
  /** How many instructions it has skipped. */
  skipped = 0;
  /** Takes the place of a result: the trap that the interpreter met while it was watched. */
  trap: Trap | undefined;
  private readonly loops = new Map<number, WaitingLoop>();
  private readonly lap: Lap;
  private readonly r: Int32Array;
  /** For coverage, each instruction of the lap: its offset, its size and whether it passed. */
  private readonly path = new Int32Array(3 * LONGEST_LAP);
  private length = 0;
  /** Set by anything that a listener would miss on a skipped lap. */
  private heard = false;

  constructor(
    sim: Simulation,
    private readonly core: Core,
    private readonly interpreter: Interpreter,
    private readonly threshold: { visits: number },
    /** Told when a loop's head is to be left to `visit`, and when no longer. */
    private readonly onWatch: (address: number, watched: boolean) => void,
  ) {
    this.lap = new Lap(core, sim.memory);
    this.r = core.registers.words;
    for (const signal of [core.notices, core.stackGuard.tripped]) {
      signal.listen(() => {
        this.heard = true;
      });
    }
  }

  /** Interprets a little, to see if the core is in a loop that waits. Returns whether it found a new one. */
  search(): boolean {
    const { r, core } = this;
    for (let count = 0; count < LONGEST_LAP && this.mayGoOn; count++) {
      const from = r[Slot.Pc];
      const op = this.fetch()?.op;
      this.trap = this.interpreter.run(Extent.Instruction);
      const head = r[Slot.Pc];
      if (op !== Op.Branch || head > from || this.trap) continue;
      const loop = this.loops.get(head) ?? new WaitingLoop();
      if (loop.credit > 0 || loop.disappointments >= MOST_DISAPPOINTMENTS || this.loops.size >= MOST_LOOPS) break;
      loop.length = LONGEST_LAP;
      if (this.skip(loop) < Worth.WatchedInstruction) break;
      loop.credit = Worth.AtFirst;
      this.loops.set(head, loop);
      core.sites.note(head, Site.Waits);
      this.onWatch(head, true);
      return true;
    }
    return false;
  }

  /** If the core is at the head of a watched loop, runs or skips some of it and returns true. */
  visit(): boolean {
    const { core } = this;
    const head = this.r[Slot.Pc];
    const loop = this.loops.get(head);
    if (!loop || loop.credit <= 0) return false;
    if (core.scheduler.budget[0] <= 2 * loop.cycles) {
      this.trap = this.interpreter.run(Extent.Slice);
      return true;
    }
    const rest = loop.restsUntil - core.scheduler.now;
    // A snapshot may have set the time back.
    if (rest > 0 && rest <= LAST_LAPS * loop.cycles) {
      this.trap = this.interpreter.run(Extent.Straight);
      return true;
    }
    const before = core.state.instructions - this.skipped;
    const worth = this.skip(loop);
    const watched = core.state.instructions - this.skipped - before;
    if (watched === 0 && !this.trap) this.trap = this.interpreter.run(Extent.Straight);
    loop.credit = Math.min(loop.credit + worth - Worth.Visit - watched * Worth.WatchedInstruction, Worth.AtMost);
    if (loop.spins >= this.threshold.visits && !core.coverage.enabled) {
      loop.credit = 0;
      loop.disappointments = MOST_DISAPPOINTMENTS;
    }
    if (loop.credit > 0) return true;
    loop.disappointments++;
    core.sites.forget(head, Site.Waits);
    this.onWatch(head, false);
    return true;
  }

  private get mayGoOn(): boolean {
    return !this.trap && this.core.scheduler.budget[0] > 0;
  }

  /** The instruction at pc, which is noted as the next of the lap. */
  private fetch(): Instruction | undefined {
    const { r } = this;
    const code = this.core.bus.codeWindow(r[Slot.Pc]);
    if (!code) return undefined;
    const at = (r[Slot.Pc] - code.start + code.offset) | 0;
    this.path[3 * this.length] = at;
    return this.interpreter.cache.fetch(at, r[Slot.Thumb]);
  }

  /** From the head of a loop. Returns the worth of what it skipped. */
  private skip(loop: WaitingLoop): number {
    const { lap } = this;
    const { scheduler } = this.core;
    // A wrong guess is mended by one lap, and the lap that enters a loop may differ from the rest.
    for (let attempt = 0; attempt < 3; attempt++) {
      const began = scheduler.now;
      if (!this.watchLap(loop)) return 0;
      const { now } = scheduler;
      const cycles = now - began;
      loop.length = Math.min(2 * this.length, LONGEST_LAP);
      if (!lap.confirm(cycles)) continue;
      const span = Math.min(scheduler.budget[0], lap.steadyUntil - now);
      const laps = Math.min(lap.bound, Math.floor(span / cycles)) - +lap.needsLastLap;
      // A line cannot say when the last count comes, and a step cannot outlast a quick one.
      if (lap.polls > 0) loop.followsCounters = lap.followsCounter ? laps > 0 : true;
      if (laps <= 0) return 0;
      this.advance(laps, cycles);
      if (lap.spins) loop.spins++;
      if (laps >= lap.bound - 1) loop.restsUntil = scheduler.now + LAST_LAPS * cycles;
      return laps * cycles * ([1, Worth.PollingOne][lap.polls] ?? Worth.PollingMore);
    }
    return 0;
  }

  /** Whether the core came round to where it was, and did nothing on the way that cannot be skipped. */
  private watchLap(loop: WaitingLoop): boolean {
    const { r, lap, path } = this;
    const { debug, transitions } = this.core;
    const [head, sp] = [r[Slot.Pc], r[Reg.Sp]];
    lap.begin(loop);
    this.heard = false;
    for (this.length = 0; this.length < loop.length && this.mayGoOn; ) {
      const instruction = this.fetch();
      if (!instruction || (debug.armed && debug.breakpoints.has(r[Slot.Pc]))) return false;
      const size = 4 >> r[Slot.Thumb];
      const passes = conditionPasses(r, instruction.condition);
      r[Reg.Pc] = r[Slot.Pc] + 2 * size + (instruction.operand >= Operand.LslByRegister ? 4 : 0);
      const follows = lap.follow(instruction, passes);
      r[Reg.Pc] = 0;
      if (!follows) return false;
      path[3 * this.length + 1] = size;
      path[3 * this.length++ + 2] = +passes;
      this.trap = this.interpreter.run(Extent.Instruction);
      if (r[Slot.Pc] === head && r[Reg.Sp] === sp)
        return this.mayGoOn && !this.heard && this.core.transitions === transitions;
    }
    return false;
  }

  private advance(laps: number, cycles: number): void {
    const { core, path, length } = this;
    this.lap.advance(laps);
    core.scheduler.budget[0] -= laps * cycles;
    core.state.instructions += laps * length;
    this.skipped += laps * length;
    if (!core.coverage.enabled) return;
    for (let at = 0; at < 3 * length; at += 3) core.coverage.count(path[at], path[at + 1], path[at + 2] === 1, laps);
  }
}
