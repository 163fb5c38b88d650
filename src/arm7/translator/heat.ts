import { Site, type Sites, Slots, slotOf } from '../sites.js';
import type { Key } from './layout.js';
import type { Translation } from './library.js';

export interface Thresholds {
  /** How often control arrives at a key before that is translated. */
  hot: number;
  /** How often it arrives anywhere before anything is: the first translation takes some milliseconds. */
  patience: number;
}

export enum Verdict {
  Interpret,
  /** Worth a look for a translation that is already made. */
  New,
  Hot,
}

/** Code that a region already has is worth a way in of its own only after this many times the usual heat. */
const COVERED_FACTOR = 16;
/** In instructions. A translation that is dropped sooner was not worth compiling. */
const SHORT_LIFE = 50_000;
const MOST_DOUBLINGS = 12;
const MOST_WARM = 1 << 16;

/** What it costs to drop translations of so many instructions and take them up again, in interpreted instructions. */
export const costOfSwapping = (instructions: number): number => 1000 + 4 * instructions;

/** A debugger can leave the pc of ARM code between two instructions. */
const isAligned = (key: Key): boolean => (key & 3) !== 2;

/** Counts where the interpreter arrives, and says when translating is worth it. */
export class Heat {
  /** The keys that are half hot, in the order in which they became so. */
  readonly warm: Key[] = [];
  /** The instructions run so far. A snapshot does not set it back. */
  work = 0;
  private arrivals = 0;
  /** By `slotOf`, how many times in a row code has had no translation, or a short-lived one. Each doubles its wait. */
  private readonly failures = new Uint8Array(Slots.Count);
  private readonly births = new Map<Translation, { work: number; compiled: boolean }>();

  constructor(
    private readonly thresholds: Thresholds,
    private readonly sites: Sites,
    /** By `slotOf`. From below zero for code that is not to be translated soon. */
    private readonly counts: Int32Array,
  ) {}

  arrive(key: Key): Verdict {
    const hot = this.hotAt(key);
    const count = ++this.counts[slotOf(key)];
    this.arrivals++;
    if (!isAligned(key)) return Verdict.Interpret;
    if (count === hot >> 1 && this.warm.length < MOST_WARM) this.warm.push(key);
    if (count >= hot && this.arrivals >= this.thresholds.patience) return Verdict.Hot;
    return count === 1 ? Verdict.New : Verdict.Interpret;
  }

  isWarm(key: Key): boolean {
    return this.counts[slotOf(key)] > this.hotAt(key) >> 3 && isAligned(key);
  }

  hasFailed(key: Key): boolean {
    return this.failures[slotOf(key)] > 0;
  }

  /** For code that cannot be translated. */
  putOff(key: Key): void {
    this.failures[slotOf(key)] = this.oneMoreFailure(key);
    this.counts[slotOf(key)] = 0;
  }

  activated(translation: Translation, compiled: boolean): void {
    this.births.set(translation, { work: this.work, compiled });
    for (const address of translation.addresses) {
      this.sites.note(address, Site.Covered);
      this.counts[slotOf(address)] = -COVERED_FACTOR * this.thresholds.hot;
    }
  }

  /** Code that keeps changing is compiled ever more seldom. Overlays that take turns are still taken up at once. */
  dropped(translation: Translation, settingChanged: boolean): void {
    const { addresses, entries, outdated } = translation;
    const birth = this.births.get(translation);
    this.births.delete(translation);
    const life = outdated || !birth ? Infinity : this.work - birth.work;
    const wasFleeting = !settingChanged && life < costOfSwapping(addresses.size);
    const wasWasted = wasFleeting || (!settingChanged && birth?.compiled);
    let failures = 0;
    if (life < SHORT_LIFE) {
      const { key } = entries[0];
      failures = wasWasted ? this.oneMoreFailure(key) : this.failures[slotOf(key)];
    }
    for (const address of addresses) {
      this.sites.forget(address, Site.Covered);
      this.failures[slotOf(address)] = failures;
      this.counts[slotOf(address)] = wasFleeting ? -this.hotAt(address) : 0;
    }
  }

  private hotAt(key: Key): number {
    return this.thresholds.hot * (1 << this.failures[slotOf(key)]);
  }

  private oneMoreFailure(key: Key): number {
    return Math.min(this.failures[slotOf(key)] + 1, MOST_DOUBLINGS);
  }
}
