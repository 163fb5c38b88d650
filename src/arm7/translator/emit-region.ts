/** Writes a region as one function: its blocks in their loops, and the jumps, calls and returns between them. */

import { isConditional, Mask, mayExit } from '../effects.js';
import { Op } from '../instruction.js';
import { Slot } from '../register-file.js';
import { Cycles, isNearBranch, refillCycles } from '../timing.js';
import { Code, type Label, Type, W } from '../wasm/code.js';
import type { FunctionBody } from '../wasm/module.js';
import { type Block, type Edge, Ending, Grain, type Step } from './blocks.js';
import { emitExceptionReturn, emitModeSwitch } from './emit-mode.js';
import { begin, countFailure, emitEffect, emitStep, retire } from './emit-step.js';
import { emitSwitch } from './emit-switch.js';
import { Frame } from './frame.js';
import { CYCLE, Exit, type Key, Local, Shape, sizeAt, slotAddress } from './layout.js';
import type { Plan } from './plan.js';
import { callHelper, Helper, Service } from './services.js';
import { type Setting, windowAt } from './setting.js';
import { emitLapStart, emitSkip } from './spins.js';
import { Loop, type Node } from './structure.js';

type Meeting = Pick<Frame, 'loaded' | 'facts'>;

const headOf = (node: Node): Block => (node instanceof Loop ? node.head : node);

export class RegionWriter {
  private readonly code = new Code(Local.Registers);
  /** What to branch to, to get to a node from before it, and to go round a loop again. */
  private readonly starts = new Map<Node, Label>();
  private readonly repeats = new Map<Block, Label>();
  /** The state that a block goes on from, or else what every path to it so far has loaded and knows. */
  private readonly inherited = new Map<Block, Frame>();
  private readonly met = new Map<Node, Meeting>();

  constructor(
    private readonly plan: Plan,
    private readonly setting: Setting,
    /** The module's `STOP_STUB`. */
    private readonly stop: number,
    /** The function that begins at a key, if the module can call it directly. */
    private readonly functionAt: (key: Key) => number | undefined,
  ) {}

  write(id: number): FunctionBody {
    const { code, plan, setting } = this;
    code
      .get(Local.Depth)
      .loadAt(setting.layout.gates + 4 * id)
      .op(W.GeU)
      .if();
    code.get(Local.Fuel).i32(0).get(Local.Key).get(Local.Expected).get(Local.Depth).tailCall(Service.Jump).end();
    this.sequence(plan.nodes, new Frame(code, setting, this.stop), 0);
    code.get(Local.Fuel);
    const locals = [
      [1, Type.I64],
      [code.locals, Type.I32],
    ] as const;
    return { name: String(id), signature: Shape.Region, locals, code };
  }

  /** `depth` is how many loops the nodes are in. */
  private sequence(nodes: readonly Node[], frame: Frame, depth: number): void {
    const { code } = this;
    for (let index = nodes.length - 1; index > 0; index--) this.starts.set(nodes[index], code.open(W.Block));
    this.dispatch(nodes, frame, depth);
    const [first] = nodes;
    if (first instanceof Loop) this.arrive(frame, first);
    for (const node of nodes) {
      if (node !== first) code.end();
      if (node instanceof Loop) {
        this.repeats.set(node.head, code.open(W.Loop));
        this.sequence(node.body, this.meeting(node.head), depth + 1);
        code.end();
      } else if (node === first) {
        this.block(node, frame);
      } else {
        this.block(node, this.inherited.get(node) ?? this.meeting(node, this.met.get(node)));
      }
    }
  }

  /** Sends control that has a label on to the node that holds its block. */
  private dispatch(nodes: readonly Node[], frame: Frame, depth: number): void {
    const { code, plan } = this;
    const route: Node[] = [];
    let lowest: number | undefined;
    for (const node of nodes) {
      for (const block of node instanceof Loop ? node.blocks : [node]) {
        const { label, loops } = plan.of(block);
        if (label === undefined) continue;
        lowest = Math.min(lowest ?? label, label);
        route.push(loops[depth] ?? block);
      }
    }
    if (lowest === undefined || route.every((node) => node === nodes[0])) return;
    code.get(Local.Label);
    const past = code.open(W.If);
    const targets = route.filter((node) => node !== nodes[0]);
    const routed = frame.fork();
    routed.store(Mask.All);
    for (const node of targets) routed.load(plan.of(headOf(node)).needs);
    for (const node of targets) this.noteArrival(node, routed);
    const labels = route.map((node) => this.starts.get(node) ?? past);
    code.get(Local.Label).by(W.Sub, lowest).brTable(labels, past).end();
  }

  /** The state where paths meet. */
  private meeting(block: Block, met?: Meeting): Frame {
    const { needs, keeps } = this.plan.of(block);
    const frame = new Frame(this.code, this.setting, this.stop);
    frame.loaded = ((met?.loaded ?? 0) | needs) & Mask.Registers;
    if (met) frame.facts = met.facts;
    frame.dirty = keeps;
    frame.flags.assume(needs);
    return frame;
  }

  /** Brings a path to the state of `meeting`. */
  private arrive(frame: Frame, node: Node): void {
    const { needs, keeps, hidesFlags } = this.plan.of(headOf(node));
    frame.store(Mask.All & ~keeps & ~(hidesFlags ? Mask.Flags : 0));
    frame.load(needs);
    frame.pay();
    this.noteArrival(node, frame);
  }

  private noteArrival(node: Node, { loaded, facts }: Frame): void {
    const met = this.met.get(node);
    this.met.set(node, met ? { loaded: met.loaded & loaded, facts: met.facts.meet(facts) } : { loaded, facts });
  }

  private block(block: Block, frame: Frame): void {
    const { code } = this;
    const { label, checks, stretch, spinsFrom } = this.plan.of(block);
    const { steps, ending, next } = block;
    if (label) code.i32(0).set(Local.Label);
    if (checks) {
      code
        .get(Local.Fuel)
        .i64((frame.cycles + stretch) * CYCLE)
        .op(W.LtS64);
      frame.exitIf(block.key, Exit.Budget);
    }
    if (spinsFrom.length > 0) emitLapStart(code, this.setting.layout);
    const last = steps.length - 1;
    const finished = this.finishedBefore(block);
    for (let index = 0; index <= last; index++) {
      if (mayExit(steps[index].instruction)) frame.store(finished[index]);
      if (index < last) emitStep(frame, steps, index);
    }
    const step = steps[last];
    if (ending === Ending.Interpreted) {
      this.interpret(block, frame);
    } else if (ending === Ending.ModeSwitch) {
      emitModeSwitch(frame, step);
    } else if (ending === Ending.ExceptionReturn) {
      emitExceptionReturn(frame, steps);
      this.resume(undefined);
      return;
    } else if (ending === Ending.Plain) {
      emitStep(frame, steps, last);
    } else if (isConditional(step.instruction)) {
      frame.flags.pushCondition(step.instruction.condition).set(Local.Passes);
      this.share(block, frame);
      code.get(Local.Passes).if();
      this.leave(block, frame.fork());
      code.end();
      countFailure(frame, step);
      retire(frame, step, Cycles.Fetch);
    } else {
      this.leave(block, frame);
      return;
    }
    if (next) this.go(block, next, frame);
  }

  /** For each step, the registers that are to be stored as they are. Storing them first spares every exit the code. */
  private finishedBefore({ steps, successors }: Block): number[] {
    let finished: number = Mask.Registers;
    for (const successor of successors) finished &= ~this.plan.of(successor).keeps;
    const masks = new Array<number>(steps.length);
    for (let index = steps.length - 1; index >= 0; index--) {
      finished &= ~steps[index].instruction.writes;
      masks[index] = finished;
    }
    return masks;
  }

  /** Stores before a branch what both of its paths would store anyway. */
  private share(block: Block, frame: Frame): void {
    let stored = Mask.All;
    for (const successor of block.successors) {
      const { continues, keeps, hidesFlags } = this.plan.of(successor);
      stored &= continues ? Mask.Registers & ~keeps : ~keeps & ~(hidesFlags ? Mask.Flags : 0);
    }
    frame.store(stored);
  }

  /** The last instruction of a block, where it passes. */
  private leave(block: Block, frame: Frame): void {
    const { code } = this;
    const { steps, ending, targets, next } = block;
    const step = steps[steps.length - 1];
    begin(frame, step);
    retire(frame, step, emitEffect(frame, steps, steps.length - 1));
    if (ending === Ending.Branch) {
      this.jump(block, targets[0], frame);
      return;
    }
    if (ending !== Ending.Call) this.makeKey(step);
    if (ending === Ending.Indirect) {
      const guesses = targets.filter((target) => target.block);
      emitSwitch(code, guesses, (target) => this.jump(block, target, frame.fork()));
      frame.flush();
      // A return. The caller pays for filling the pipeline, as it knows where it is.
      code.get(Local.Key).get(Local.Expected).op(W.Eq).if().get(Local.Fuel).op(W.Return).end();
      this.tailCall(Service.Leap);
    } else if (next) {
      this.call(block, next, frame);
    }
  }

  /** Turns the value that was written to pc into a key. */
  private makeKey({ key, instruction }: Step): void {
    const code = this.code.get(Local.Key);
    if (instruction.op === Op.BranchExchange) code.get(Local.Key).by(W.Shl, 1).by(W.Or, ~2).op(W.And);
    else if (key & 1) code.by(W.Or, 1);
    else code.by(W.And, ~3);
    code.set(Local.Key);
  }

  /** Charges for filling the pipeline at `key`, and says whether that was known. */
  private refill({ steps }: Block, key: Key, frame: Frame): boolean {
    const step = steps[steps.length - 1];
    const window = windowAt(this.setting, key & ~1);
    const near = window === step.window && isNearBranch(step.instruction, sizeAt(step.key));
    if (window) frame.cycles += refillCycles(window.waits, near);
    return window !== undefined;
  }

  private jump(from: Block, edge: Edge, frame: Frame): void {
    if (this.refill(from, edge.key, frame)) {
      this.go(from, edge, frame);
    } else {
      frame.flush();
      this.tailCall(Service.Leap, edge.key);
    }
  }

  private call(block: Block, back: Edge, frame: Frame): void {
    const { code } = this;
    if (block.ending === Ending.Call) {
      this.hostCall(block, back, frame, block.targets[0].key);
    } else {
      frame.flush();
      const returned = code.open(W.Block);
      emitSwitch(code, block.targets, ({ key }) => this.hostCall(block, back, frame.fork(), key).br(returned));
      this.hostCall(block, back, frame).end();
    }
    frame.forget();
    this.jump(block, back, frame);
  }

  /** With no `key`, it goes to `Local.Key`. */
  private hostCall(block: Block, back: Edge, frame: Frame, key?: Key): Code {
    const { code } = this;
    const paid = key !== undefined && this.refill(block, key, frame);
    frame.flush();
    code.get(Local.Fuel).i32(0);
    (key === undefined ? code.get(Local.Key) : code.i32(key)).i32(back.key).get(Local.Depth).by(W.Add, 1);
    return code.call(paid ? (this.functionAt(key) ?? Service.Jump) : Service.Leap).set(Local.Fuel);
  }

  private interpret({ steps, next }: Block, frame: Frame): void {
    const { code } = this;
    frame.flush();
    code.get(Local.Fuel).i32(steps[steps.length - 1].key);
    callHelper(code, Helper.Step).set(Local.Fuel);
    frame.forget();
    this.resume(next);
  }

  /** Goes to where the host has left the pc, unless that is `next`. */
  private resume(next: Edge | undefined): void {
    const { code } = this;
    code.loadAt(slotAddress(Slot.Pc)).loadAt(slotAddress(Slot.Thumb)).op(W.Or).set(Local.Key);
    if (next) code.get(Local.Key).by(W.Ne, next.key).if();
    this.tailCall(Service.Resume);
    if (next) code.end();
  }

  private tailCall(callee: number, key?: Key): void {
    const code = this.code.get(Local.Fuel).i32(0);
    (key === undefined ? code.get(Local.Key) : code.i32(key)).get(Local.Expected).get(Local.Depth).tailCall(callee);
  }

  /** Follows an edge whose cycles are counted. */
  private go(from: Block, { key, block: to }: Edge, frame: Frame): void {
    const { code, plan } = this;
    if (!to) {
      frame.flush();
      // A loop must not go round in fine code unnoticed, or it would never get a coarse region.
      const staysFine = plan.grain === Grain.Fine && key > from.key;
      this.tailCall(staysFine ? Service.Resume : (this.functionAt(key) ?? Service.Jump), key);
      return;
    }
    const loop = plan.entered(from, to);
    const node = loop ?? to;
    if (!loop && plan.of(to).continues && !this.repeats.has(to)) this.inherited.set(to, frame);
    else this.arrive(frame, node);
    if (plan.of(to).spinsFrom.includes(from)) emitSkip(code, this.setting.layout);
    if (loop && loop.head !== to) code.i32(plan.of(to).label ?? 0).set(Local.Label);
    code.br((this.starts.get(node) ?? this.repeats.get(to)) as Label);
  }
}
