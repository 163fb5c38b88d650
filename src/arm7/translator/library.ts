/** Compiled regions. They depend on no one machine, so all the machines of a process share them. */
import { refillCycles } from '../timing.js';
import { compileModule } from '../wasm/module.js';
import { Ending, Grain, type Region } from './blocks.js';
import { RegionWriter } from './emit-region.js';
import type { Entry } from './entry-table.js';
import { type Key, MAX_REGIONS, Shape, SIGNATURES } from './layout.js';
import type { Plan } from './plan.js';
import { literalAddressOf } from './reader.js';
import { SERVICES, STOP_STUB } from './services.js';
import { type Guards, offsetIn, type Setting, windowAt } from './setting.js';

/** The bounds of the code cache. Past one, it begins again. */
const MOST_INSTRUCTIONS = 300_000;
const MOST_UNITS = 1500;
/** How many translations of one key are remembered, for code that comes back and for each MAM and MEMMAP setting. */
const MOST_VARIANTS = 48;

/** Regions that were compiled together, and call each other directly. */
export interface Unit {
  module: WebAssembly.Module;
  /** The keys of the functions outside it that it calls. Each is imported under that number. */
  callees: Key[];
}

export interface Translation {
  id: number;
  unit: Unit;
  grain: Grain;
  /** The first is the root. */
  entries: Entry[];
  /** The addresses of its instructions. */
  addresses: Set<number>;
  /** The words that it was made from, each as its index in linear memory and then its value. */
  words: Int32Array;
  fingerprint: string;
  guards: Guards;
  /** It is still right, but met so many surprises that a new translation will be faster. */
  outdated: boolean;
}

export interface Draft {
  region: Region;
  plan: Plan;
}

export function entriesOf(plan: Plan): Entry[] {
  return plan.blocks
    .filter((block) => plan.of(block).isEntry)
    .map((block) => ({
      key: block.key,
      label: plan.of(block).label ?? 0,
      refill: refillCycles(block.steps[0].window.waits, false),
    }));
}

function sourceOf({ blocks }: Region, setting: Setting, memory: Int32Array): Pick<Translation, 'addresses' | 'words'> {
  const addresses = new Set<number>();
  const words: number[] = [];
  const note = (address: number): void => {
    const index = offsetIn(windowAt(setting, address) ?? setting.rom, address) >> 2;
    if (words[words.length - 2] !== index) words.push(index, memory[index]);
  };
  for (const { steps } of blocks) {
    for (const step of steps) {
      addresses.add(step.key & ~1);
      note(step.key & ~1);
      if (step.literal !== undefined) note(literalAddressOf(step));
    }
  }
  return { addresses, words: Int32Array.from(words) };
}

/** The keys outside a region to which it goes directly. */
export const calleesOf = ({ blocks }: Region): Key[] =>
  blocks
    .filter(({ ending }) => ending !== Ending.Indirect)
    .flatMap(({ targets }) => targets.filter((target) => !target.block).map(({ key }) => key));

export class Library {
  static current = new Library();
  private readonly byEntry = [Grain.Coarse, Grain.Fine].map(() => new Map<Key, Translation[]>());
  private regions = 0;
  private units = 0;
  private instructions = 0;

  /** Whether so many more regions may be added. */
  hasRoomFor(regions: number): boolean {
    return this.regions + regions <= MAX_REGIONS && this.units < MOST_UNITS && this.instructions < MOST_INSTRUCTIONS;
  }

  /** The newest first. */
  at(key: Key, grain: Grain): readonly Translation[] | undefined {
    return this.byEntry[grain].get(key);
  }

  add(drafts: readonly Draft[], setting: Setting, fingerprint: string, memory: Int32Array): Translation[] {
    // The drafts are of one grain, and fine regions are reached only through their table.
    const coarse = drafts.filter(({ region }) => region.grain === Grain.Coarse);
    const roots = coarse.map(({ region }) => region.blocks[0].key);
    const callees = [...new Set(coarse.flatMap(({ region }) => calleesOf(region)))].filter(
      (key) => !roots.includes(key),
    );
    const indexes = new Map([...callees, ...roots].map((key, index) => [key, SERVICES.length + index]));
    const stop = SERVICES.length + callees.length + drafts.length;
    const functionAt = (key: Key): number | undefined => indexes.get(key);
    const bodies = drafts.map(({ plan }, index) =>
      new RegionWriter(plan, setting, stop, functionAt).write(this.regions + index),
    );
    const functions = [...bodies, STOP_STUB];
    const imports = [...SERVICES, ...callees.map((key) => ({ name: String(key), signature: Shape.Region }))];
    const unit = { module: compileModule({ signatures: SIGNATURES, imports, functions }), callees };
    this.units++;
    return drafts.map(({ region, plan }) => {
      const translation: Translation = {
        id: this.regions++,
        unit,
        grain: region.grain,
        entries: entriesOf(plan),
        ...sourceOf(region, setting, memory),
        fingerprint,
        guards: setting.guards,
        outdated: false,
      };
      this.instructions += translation.addresses.size;
      for (const { key } of translation.entries) {
        this.byEntry[region.grain].set(key, [
          translation,
          ...(this.at(key, region.grain) ?? []).slice(0, MOST_VARIANTS - 1),
        ]);
      }
      return translation;
    });
  }
}
