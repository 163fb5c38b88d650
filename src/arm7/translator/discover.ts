/** Finds a region by following direct branches from its root, and copies small functions into it. */

import { isConditional, jumpsIndirectly } from '../effects.js';
import { Op } from '../instruction.js';
import { Site } from '../sites.js';
import { Block, type Edge, Ending, Grain, type Region, type Step } from './blocks.js';
import { casesAfter } from './inline-table.js';
import { type Key, sizeAt } from './layout.js';
import { endingOf, looksLikeReturn, type Reader } from './reader.js';

// All in instructions.
const LARGEST_REGION = 700;
const LARGEST_BLOCK = 48;
const LARGEST_INLINED = 28;
const LARGEST_INLINED_CALLER = 14;
const MOST_INLINED = 100;
/** Of code that has never run, a little is taken along in case it does. */
const MOST_COLD = 24;

const DEEPEST_INLINING = 2;
const MOST_GUESSED_CALLEES = 16;

/** The function of the root, or one copy of a small one. */
class Scope {
  /** The keys at which a block must begin. */
  readonly leaders = new Set<Key>();
  /** By the key that they return to. */
  readonly callees = new Map<Key, Scope>();
  readonly blocks = new Map<Key, Block>();
  readonly seen = new Set<Key>();
  readonly depth: number;

  constructor(readonly caller?: { scope: Scope; returnsTo: Key }) {
    this.depth = caller ? caller.scope.depth + 1 : 0;
  }

  clear(): void {
    this.blocks.clear();
    this.seen.clear();
    for (const callee of this.callees.values()) callee.clear();
  }
}

export interface Bounds {
  /** Whether another region can be entered at a key. */
  isTranslated(key: Key): boolean;
  /** How large the region may be and still repeat what another has. */
  overlap: number;
}

/** The size of a function if it is small and plain enough to copy. */
function measure(reader: Reader, entry: Key): number | undefined {
  if ((reader.sites.at(entry) & Site.Called) === 0) return undefined;
  const seen = new Set<Key>();
  const starts = [entry];
  let calls = false;
  for (const start of starts) {
    let before: Step | undefined;
    for (let key = start; !seen.has(key); key = (key + sizeAt(key)) | 0) {
      const step = reader.stepAt(key);
      if (!step || seen.add(key).size > LARGEST_INLINED) return undefined;
      const { ending, target } = endingOf(step, before);
      if (ending >= Ending.ExceptionReturn && jumpsIndirectly(step.instruction)) return undefined;
      if (ending === Ending.Indirect && !looksLikeReturn(step.instruction, before?.instruction)) return undefined;
      // A copy of a function that itself calls saves little, unless it does hardly anything else.
      calls ||= ending === Ending.Call || ending === Ending.IndirectCall;
      if (ending === Ending.Branch && target !== undefined) starts.push(target);
      if ((ending === Ending.Branch || ending === Ending.Indirect) && !isConditional(step.instruction)) break;
      before = step;
    }
  }
  return calls && seen.size > LARGEST_INLINED_CALLER ? undefined : seen.size;
}

/** Many regions call the same few functions. A reader sees one state of the code. */
const sizes = new WeakMap<Reader, Map<Key, number | undefined>>();

function inlinedSize(reader: Reader, entry: Key): number | undefined {
  const known = sizes.get(reader) ?? new Map<Key, number | undefined>();
  if (!known.has(entry)) sizes.set(reader, known.set(entry, measure(reader, entry)));
  return known.get(entry);
}

class Search {
  readonly region: Region = { grain: Grain.Coarse, blocks: [], cut: false };
  private readonly waiting: { edge: Edge; scope: Scope }[] = [];
  private readonly cold: Search['waiting'] = [];
  private size = 0;
  private inlined = 0;

  constructor(
    private readonly reader: Reader,
    private readonly bounds: Bounds,
    root: Key,
    top: Scope,
  ) {
    this.follow(root, top);
    let coldSize = 0;
    for (;;) {
      const warm = this.waiting.shift();
      const next = warm ?? this.cold.shift();
      if (!next) break;
      const { edge, scope } = next;
      const { size } = this;
      edge.block = scope.blocks.get(edge.key);
      if (warm || coldSize < MOST_COLD) edge.block ??= this.scan(edge.key, scope);
      if (!warm) coldSize += this.size - size;
    }
    for (const block of this.region.blocks) block.link();
  }

  private follow(key: Key, scope: Scope): Edge {
    const edge = { key, block: undefined };
    scope.leaders.add(key);
    (this.reader.sites.at(key) & Site.Ran ? this.waiting : this.cold).push({ edge, scope });
    return edge;
  }

  private scan(start: Key, scope: Scope): Block | undefined {
    const { reader, bounds, region } = this;
    if (!scope.caller && this.size > bounds.overlap && bounds.isTranslated(start)) return undefined;
    region.cut ||= this.size >= LARGEST_REGION;
    let step = region.cut ? undefined : reader.stepAt(start);
    if (!step) return undefined;
    const block = new Block(start, scope.caller !== undefined);
    scope.blocks.set(start, block);
    region.blocks.push(block);
    for (let before: Step | undefined; ; ) {
      block.steps.push(step);
      const isRepeat = scope.seen.has(step.key);
      scope.seen.add(step.key);
      if (!isRepeat) this.size++;
      const next: Key = (step.key + sizeAt(step.key)) | 0;
      const { ending, target } = endingOf(step, before);
      if (ending !== Ending.Plain) {
        this.end(block, scope, ending, target, next);
        return block;
      }
      const isFull: boolean = block.steps.length >= LARGEST_BLOCK && step.instruction.op !== Op.LinkPrefix;
      before = step;
      step = isFull || step.viaBus || scope.leaders.has(next) ? undefined : reader.stepAt(next);
      if (!step) {
        block.next = this.follow(next, scope);
        return block;
      }
    }
  }

  private end(block: Block, scope: Scope, ending: Ending, target: Key | undefined, next: Key): void {
    const { key, instruction } = block.steps[block.steps.length - 1];
    const callee = ending === Ending.Call && target !== undefined ? this.inline(target, scope, next) : undefined;
    block.ending = callee ? Ending.Branch : ending;
    if (target !== undefined) {
      block.targets = [block.ending === Ending.Call ? { key: target } : this.follow(target, callee ?? scope)];
    } else if (ending === Ending.Indirect) {
      const { caller } = scope;
      const guesses = caller
        ? (casesAfter(this.reader, block, caller.returnsTo) ?? [caller.returnsTo])
        : this.reader.sites.targetsOf(key & ~1);
      block.targets = guesses.map((guess) => this.follow(guess, caller?.scope ?? scope));
    } else if (ending === Ending.IndirectCall) {
      const guesses = this.reader.sites.targetsOf(key & ~1);
      if (guesses.length <= MOST_GUESSED_CALLEES) block.targets = guesses.map((guess) => ({ key: guess }));
    }
    const leaves =
      ending >= Ending.ExceptionReturn && (jumpsIndirectly(instruction) || instruction.op === Op.Undefined);
    if (isConditional(instruction) || (block.yields && !leaves)) block.next = this.follow(next, scope);
  }

  private inline(entry: Key, scope: Scope, returnsTo: Key): Scope | undefined {
    const size = scope.depth < DEEPEST_INLINING ? inlinedSize(this.reader, entry) : undefined;
    if (size === undefined || this.inlined + size > MOST_INLINED) return undefined;
    this.inlined += size;
    const callee = scope.callees.get(returnsTo) ?? new Scope({ scope, returnsTo });
    scope.callees.set(returnsTo, callee);
    return callee;
  }
}

/** The region has no blocks if nothing can be translated at `root`. */
export function discover(reader: Reader, root: Key, bounds: Bounds): Region {
  const top = new Scope();
  // The first search only finds where blocks begin: a branch may go to the middle of one that it has already read.
  new Search(reader, bounds, root, top);
  top.clear();
  return new Search(reader, bounds, root, top).region;
}
