/** Decides, for each block of a region, how it is entered, what is then in locals, and whether it checks the budget. */

import { isConditional, Mask, mayExit } from '../effects.js';
import { type Instruction, Op } from '../instruction.js';
import { Site } from '../sites.js';
import { refillCycles } from '../timing.js';
import { type Block, Ending, Grain, type Region, type Step } from './blocks.js';
import { MOST_MULTIPLY_STEPS } from './emit-alu.js';
import type { Setting } from './setting.js';
import { spinningEnds } from './spins.js';
import { Loop, type Node, structure } from './structure.js';

/** Roughly the most cycles that one check covers. The interpreter runs up to so many at the end of a slice. */
const LONGEST_STRETCH = 128;

const NO_BLOCKS: readonly Block[] = [];

class BlockPlan {
  /** From the outermost. */
  loops: readonly Loop[] = [];
  /** Set if it is reached through the dispatch on `Local.Label`. */
  label: number | undefined;
  /** Whether other code may jump to it. */
  isEntry = false;
  predecessors = 0;
  checks = false;
  /** The most cycles from its start to the next check. */
  stretch = 0;
  reads = 0;
  writes = 0;
  live = 0;
  /** Whether it sets all flags before anything can see them in memory. */
  hidesFlags = false;
  /** What must be in locals where paths meet at it, and of that, what need not be in memory. */
  needs = 0;
  keeps = 0;
  /** For the head of a loop: see `spinningEnds`. */
  spinsFrom: readonly Block[] = NO_BLOCKS;

  /** Whether it simply goes on from the state of its one predecessor. */
  get continues(): boolean {
    return this.predecessors === 1 && this.label === undefined;
  }
}

export const fetchWaits = ({ key, window }: Step): number =>
  window.waits.sequential + ((key & 15) === 0 ? window.waits.lineStart : 0);

const accessesOf = ({ op, count }: Instruction): number => (op === Op.LoadMultiple ? count : 1);

function mostCycles(step: Step, { ram, rom }: Setting): number {
  const { op, cycles } = step.instruction;
  const readsRom = op === Op.LoadLiteral || op === Op.Load || step.site & Site.Rom;
  const waits = readsRom ? accessesOf(step.instruction) * Math.max(rom.waits.data, ram.waits.data) : 0;
  return fetchWaits(step) + cycles + waits + (op === Op.Multiply || op === Op.MultiplyLong ? MOST_MULTIPLY_STEPS : 0);
}

export class Plan {
  readonly grain: Grain;
  readonly nodes: Node[];
  /** In the order of the code, which is also that of their labels. */
  readonly blocks: Block[] = [];
  private readonly loops: Loop[] = [];
  private readonly plans = new Map<Block, BlockPlan>();

  constructor(region: Region, setting: Setting) {
    this.grain = region.grain;
    this.nodes = this.grain === Grain.Fine ? region.blocks : structure(region.blocks);
    this.place(this.nodes, []);
    if (this.grain === Grain.Fine) {
      this.openEveryBlock();
      return;
    }
    this.findEntries();
    this.placeChecks(setting);
    for (const block of this.blocks) this.summarise(block);
    this.findLive();
    this.keepInLoops();
    // Coverage counts every lap.
    if (setting.counters === undefined)
      for (const loop of this.loops) this.of(loop.head).spinsFrom = spinningEnds(loop, this);
  }

  of(block: Block): BlockPlan {
    return this.plans.get(block) as BlockPlan;
  }

  /** The outermost loop that an edge enters. */
  entered(from: Block, to: Block): Loop | undefined {
    const { loops } = this.of(from);
    return this.of(to).loops.find((loop, depth) => loop !== loops[depth]);
  }

  private place(nodes: readonly Node[], loops: readonly Loop[]): void {
    for (const node of nodes) {
      if (node instanceof Loop) {
        this.loops.push(node);
        this.place(node.body, [...loops, node]);
        const head = this.of(node.head);
        head.checks = true;
        head.isEntry = !node.head.inlined;
      } else {
        const plan = new BlockPlan();
        plan.loops = loops;
        this.plans.set(node, plan);
        this.blocks.push(node);
      }
    }
  }

  /** As in the interpreter, an instruction runs if any of the slice is left. */
  private openEveryBlock(): void {
    for (const [label, block] of this.blocks.entries()) {
      Object.assign(this.of(block), { label, isEntry: true, checks: true, stretch: 1 });
    }
  }

  private findEntries(): void {
    const labelled = new Set<Block>();
    const root = this.of(this.blocks[0]);
    root.isEntry = root.checks = true;
    for (const block of this.blocks) {
      for (const successor of block.successors) {
        this.of(successor).predecessors++;
        this.of(successor).checks ||= block.steps[block.steps.length - 1].viaBus;
        if ((this.entered(block, successor)?.head ?? successor) !== successor) labelled.add(successor);
      }
      const after = block.yields ? block.next?.block : undefined;
      if (!after) continue;
      this.of(after).checks = true;
      this.of(after).isEntry ||= !after.inlined;
      // With a condition, there is the path that called and the one that did not.
      if (isConditional(block.steps[block.steps.length - 1].instruction)) this.of(after).predecessors++;
    }
    let label = 0;
    for (const block of this.blocks) {
      const plan = this.of(block);
      if (plan.isEntry || labelled.has(block)) plan.label = label++;
    }
  }

  private placeChecks(setting: Setting): void {
    const refills = [setting.ram, setting.rom].flatMap(({ waits }) => [
      refillCycles(waits, true),
      refillCycles(waits, false),
    ]);
    const refill = Math.max(...refills);
    for (const block of this.blocks.toReversed()) {
      let own = block.ending === Ending.Plain ? 0 : refill;
      for (const step of block.steps) own += mostCycles(step, setting);
      let ahead = 0;
      for (const successor of block.successors) {
        const next = this.of(successor);
        next.checks ||= own + next.stretch > LONGEST_STRETCH && next.stretch > LONGEST_STRETCH / 2;
        if (!next.checks) ahead = Math.max(ahead, next.stretch);
      }
      this.of(block).stretch = own + ahead;
    }
  }

  private summarise(block: Block): void {
    const plan = this.of(block);
    let exposed = plan.checks;
    for (const { instruction, literal } of block.ending === Ending.Interpreted
      ? block.steps.slice(0, -1)
      : block.steps) {
      exposed ||= mayExit(instruction) && literal === undefined;
      plan.reads |= instruction.reads & ~plan.writes;
      plan.writes |= instruction.writes;
      exposed ||= isConditional(instruction) && (instruction.writes & Mask.Flags) !== 0;
      plan.hidesFlags ||= !exposed && (plan.writes & Mask.Flags) === Mask.Flags;
    }
  }

  private findLive(): void {
    const backwards = this.blocks.toReversed();
    for (let changed = true; changed; ) {
      changed = false;
      for (const block of backwards) {
        const plan = this.of(block);
        let after = 0;
        if (!block.yields && !block.steps[block.steps.length - 1].viaBus)
          for (const successor of block.successors) after |= this.of(successor).live;
        const live = plan.reads | (after & ~plan.writes);
        changed ||= live !== plan.live;
        plan.live = live;
      }
    }
  }

  /** An innermost loop holds in locals the registers that it carries round. */
  private keepInLoops(): void {
    const uses = new Map<Loop, { reads: number; writes: number }>();
    for (const block of this.blocks) {
      const plan = this.of(block);
      const loop = plan.loops.at(-1);
      if (loop?.head === block && !loop.body.some((node) => node instanceof Loop)) {
        const use = { reads: 0, writes: 0 };
        for (const member of loop.blocks) {
          use.reads |= this.of(member).reads;
          use.writes |= this.of(member).writes;
        }
        uses.set(loop, use);
      }
      const use = loop && uses.get(loop);
      plan.needs = plan.live & (Mask.Flags | (use?.reads ?? 0));
      plan.keeps = plan.needs & Mask.Registers & (use?.writes ?? 0);
    }
  }
}
