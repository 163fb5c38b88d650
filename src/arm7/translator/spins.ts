/**
 * A lap that stores nothing, and reads no register that it changes, leaves the machine as the next lap will. It spins
 * until the slice ends or a peripheral reads otherwise, so all those laps are paid for at once.
 */
import { isStore } from '../effects.js';
import { Op } from '../instruction.js';
import { type Code, W } from '../wasm/code.js';
import type { Block, Step } from './blocks.js';
import { type Layout, Local, pushBudget, Word, wordAddress } from './layout.js';
import type { Plan } from './plan.js';
import { Loop } from './structure.js';

/** Masks of registers and flags, over all paths from the head of a loop to some point. */
interface Paths {
  /** Read while they may still hold what the last lap left. */
  carried: number;
  mayWrite: number;
  mustWrite: number;
}

const UNFIT: Paths = { carried: -1, mayWrite: -1, mustWrite: 0 };

/** A store to a peripheral is known at run time to change nothing, or else it calls the host. */
const mayChangeState = ({ instruction: { op, setsFlags }, viaBus }: Step): boolean =>
  (isStore(op) && !viaBus) || op === Op.Swap || op === Op.WriteStatus || (op === Op.LoadMultiple && setsFlags);

const onlyLooks = ({ steps, yields }: Block): boolean => !yields && !steps.some(mayChangeState);

/** The blocks from which going back to the head of the loop ends such a lap. */
export function spinningEnds({ head, body }: Loop, plan: Plan): Block[] {
  if (!onlyLooks(head)) return [];
  const ends: Block[] = [];
  const arrivals = new Map<Block, Paths>([[head, { carried: 0, mayWrite: 0, mustWrite: 0 }]]);
  for (const block of body.flatMap((node) => (node instanceof Loop ? node.blocks : node))) {
    const { reads, writes, label, loops } = plan.of(block);
    const isFit = onlyLooks(block) && loops.at(-1)?.head === head && (block === head || label === undefined);
    const before = (isFit && arrivals.get(block)) || UNFIT;
    const after = {
      carried: before.carried | (reads & ~before.mustWrite),
      mayWrite: before.mayWrite | writes,
      mustWrite: before.mustWrite | writes,
    };
    if (block.successors.includes(head) && (after.carried & after.mayWrite) === 0) ends.push(block);
    for (const successor of block.successors) {
      const other = arrivals.get(successor) ?? after;
      arrivals.set(successor, {
        carried: after.carried | other.carried,
        mayWrite: after.mayWrite | other.mayWrite,
        mustWrite: after.mustWrite & other.mustWrite,
      });
    }
  }
  return ends;
}

/** At the head, with nothing owed to the fuel. */
export function emitLapStart(code: Code, layout: Layout): void {
  code.storeLocal(wordAddress(layout, Word.LapFuel), Local.Fuel, W.Store64);
  code.storeConstant(wordAddress(layout, Word.Horizon), 0);
}

/** At one of the `spinningEnds`, with nothing owed to the fuel. */
export function emitSkip(code: Code, layout: Layout): void {
  const [lapFuel, horizon, spins] = [Word.LapFuel, Word.Horizon, Word.Spins].map((word) => wordAddress(layout, word));
  const budget = Local.Value;
  pushBudget(code.get(Local.Fuel)).tee(budget).loadAt(horizon).op(W.GtS).if();
  code.get(Local.Fuel).loadAt(lapFuel, W.Load64).get(Local.Fuel).op(W.Sub64);
  code.get(budget).loadAt(horizon).op(W.Sub);
  pushBudget(code.loadAt(lapFuel, W.Load64)).get(budget).op(W.Sub).op(W.DivU);
  code.op(W.ExtendU).op(W.Mul64).op(W.Sub64).set(Local.Fuel);
  code.i32(0).loadAt(spins).by(W.Add, 1).memory(W.Store, spins).end();
}
