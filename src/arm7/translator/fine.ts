/**
 * An interrupt lands, and its handler returns, in the middle of a region. Where that happens often, the code gets a
 * second translation, with a check and a way in at every instruction. It stands in for the interpreter, up to the next
 * call, return or branch back.
 */
import { isConditional } from '../effects.js';
import { Site, Slots, slotOf } from '../sites.js';
import { Block, Ending, Grain, type Region } from './blocks.js';
import { type Key, sizeAt } from './layout.js';
import { endingOf, type Reader } from './reader.js';

/** A fine region is what coarse ones have of an aligned stretch of so many bytes, in one state. */
enum Stretch {
  Shift = 7,
  Bytes = 1 << Shift,
}

const MOST_DOUBLINGS = 12;

const startOf = (key: Key): Key => key & ~(Stretch.Bytes - 2);
const indexOf = (key: Key): number => ((slotOf(key) >> (Stretch.Shift - 1)) << 1) | (key & 1);

/** Counts, for each stretch, how often the interpreter has had to fill in. */
export class FineHeat {
  private readonly counts = new Int32Array(Slots.Count >> (Stretch.Shift - 2));
  private readonly doublings = new Uint8Array(this.counts.length);
  private readonly warm = new Set<Key>();

  constructor(private readonly threshold: { fine: number }) {}

  /** Returns whether it is time to translate. */
  note(key: Key): boolean {
    const index = indexOf(key);
    const needed = this.threshold.fine * (1 << this.doublings[index]);
    const count = ++this.counts[index];
    if (count === Math.ceil(needed / 8)) this.warm.add(startOf(key));
    return count >= needed;
  }

  /** The starts of the stretch that has `hot`, and of the warm ones. To be taken again, each must get twice as hot. */
  take(hot: Key, most: number): Key[] {
    const starts = [...new Set([startOf(hot), ...this.warm])].slice(0, most);
    for (const start of starts) {
      const index = indexOf(start);
      this.warm.delete(start);
      this.counts[index] = 0;
      this.doublings[index] = Math.min(this.doublings[index] + 1, MOST_DOUBLINGS);
    }
    return starts;
  }
}

/** Its calls are mere jumps, and only its edges that go forwards stay inside it. */
export function fineRegion(reader: Reader, start: Key): Region {
  const blocks = new Map<Key, Block>();
  const size = sizeAt(start);
  for (let key = start + Stretch.Bytes - size; key >= start; key -= size) {
    const step = reader.sites.at(key) & Site.Covered ? reader.stepAt(key) : undefined;
    if (!step) continue;
    const block = new Block(key, false);
    const { ending, target } = endingOf(step, undefined);
    block.steps.push(step);
    block.ending = ending === Ending.Call ? Ending.Branch : ending === Ending.IndirectCall ? Ending.Indirect : ending;
    if (target !== undefined) block.targets = [{ key: target, block: blocks.get(target) }];
    if (ending === Ending.Plain || block.yields || isConditional(step.instruction)) {
      block.next = { key: (key + size) | 0, block: blocks.get(key + size) };
    }
    block.link();
    blocks.set(key, block);
  }
  return { grain: Grain.Fine, blocks: [...blocks.values()].reverse(), cut: false };
}
