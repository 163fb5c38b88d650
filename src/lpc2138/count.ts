/** The counter of the timers and the PWM as a formula of time. Matches and outputs are bits of a mask. */
import { lowestBit } from '../sim/bits.js';
import { NEVER } from '../sim/scheduler.js';

/** Everything that moves by itself, as it is at PCLK tick `tick`. */
export interface Count {
  tick: number;
  running: boolean;
  tc: number;
  pc: number;
  /** TC has only just got its value, so the next PCLK compares it with the match registers. */
  fresh: boolean;
  /** A match has ordered TC to go to zero in place of its next increment. */
  resetting: boolean;
  flags: number;
  /** The matches that have happened since somebody cleared this. */
  matched: number;
  outputs: number;
}

/** Everything that only software changes. */
export interface CountRules {
  prescale: number;
  /** TC stands still, as it is held in reset. */
  held: boolean;
  /** Edges of a pin take the place of PCLK. */
  external: boolean;
  matches: number[];
  interrupts: number;
  resets: number;
  stops: number;
  /** The matches that matter although MCR gives them nothing to do. */
  others: number;
  /** For each match, the outputs that it sets, clears and toggles. Clearing wins over setting. */
  sets: number[];
  clears: number[];
  toggles: number[];
}

export function newCount(): Count {
  return { tick: 0, running: false, tc: 0, pc: 0, fresh: true, resetting: false, flags: 0, matched: 0, outputs: 0 };
}

export function copyCount(to: Count, from: Count): void {
  to.tick = from.tick;
  to.running = from.running;
  to.tc = from.tc;
  to.pc = from.pc;
  to.fresh = from.fresh;
  to.resetting = from.resetting;
  to.flags = from.flags;
  to.matched = from.matched;
  to.outputs = from.outputs;
}

export function loadCount(count: Count, tc: number): void {
  count.tc = tc;
  count.fresh = true;
  count.resetting = false;
}

/** A prescale counter that is already past its limit has to wrap first. */
export const ticksToIncrement = (count: Count, rules: CountRules): number => ((rules.prescale - count.pc) >>> 0) + 1;

const nextTc = (count: Count): number => (count.resetting ? 0 : (count.tc + 1) >>> 0);

const significant = (rules: CountRules): number => rules.interrupts | rules.resets | rules.stops | rules.others;

/** Feeds the prescaler, with no match on the way. */
function pulse(count: Count, rules: CountRules, pulses: number): void {
  const beyond = pulses - ticksToIncrement(count, rules);
  if (beyond < 0) {
    count.pc = (count.pc + pulses) >>> 0;
    return;
  }
  const increments = rules.prescale === 0 ? beyond : Math.floor(beyond / (rules.prescale + 1));
  count.pc = beyond - increments * (rules.prescale + 1);
  count.tc = (nextTc(count) + increments) >>> 0;
  count.fresh = count.pc === 0;
  count.resetting = false;
}

/** Goes to a tick, with no match on the way. */
function coast(count: Count, rules: CountRules, tick: number): void {
  const elapsed = tick - count.tick;
  count.tick = tick;
  if (elapsed === 0 || !count.running || rules.held) return;
  count.fresh = false;
  if (!rules.external) pulse(count, rules, elapsed);
}

/** The tick at which TC next arrives at a match that matters. The match acts one PCLK later. */
function nextArrival(count: Count, rules: CountRules): number {
  if (!count.running || rules.held) return NEVER;
  let increments = NEVER;
  for (let left = significant(rules); left !== 0; left &= left - 1) {
    const match = rules.matches[lowestBit(left)];
    if (count.fresh && count.tc === match) return count.tick;
    increments = Math.min(increments, (match - nextTc(count)) >>> 0);
  }
  return rules.external ? NEVER : count.tick + ticksToIncrement(count, rules) + increments * (rules.prescale + 1);
}

/** Does what the matches at TC order, and returns them. */
function compare(count: Count, rules: CountRules): number {
  let hits = 0;
  let cleared = 0;
  for (let left = significant(rules); left !== 0; left &= left - 1) {
    const match = lowestBit(left);
    if (rules.matches[match] !== count.tc) continue;
    hits |= 1 << match;
    cleared |= rules.clears[match];
    count.outputs = (count.outputs | rules.sets[match]) ^ rules.toggles[match];
  }
  count.outputs &= ~cleared;
  count.matched |= hits;
  count.flags |= hits & rules.interrupts;
  count.fresh = false;
  count.resetting = (hits & rules.resets) !== 0;
  if (hits & rules.stops) {
    count.running = false;
    count.pc = 0;
    if (count.resetting) loadCount(count, 0);
  }
  return hits;
}

/** Goes to a tick. However far that is, it takes only a few steps. */
export function advance(count: Count, rules: CountRules, tick: number): void {
  if (tick === count.tick) return;
  let lastTop = -1;
  for (let arrival = nextArrival(count, rules); arrival < tick; arrival = nextArrival(count, rules)) {
    coast(count, rules, arrival);
    compare(count, rules);
    const top = count.resetting ? count.tc : -1;
    coast(count, rules, arrival + 1);
    if (top < 0) continue;
    // After one whole period, every two more leave everything as it was, toggled outputs too.
    if (top === lastTop) count.tick = tick - ((tick - count.tick) % (2 * (top + 1) * (rules.prescale + 1)));
    lastTop = top;
  }
  coast(count, rules, tick);
}

/** Counts one edge of a pin. */
export function countEdge(count: Count, rules: CountRules): void {
  if (count.running && !rules.held && count.fresh) compare(count, rules);
  if (count.running && !rules.held) pulse(count, rules, 1);
}

const scratch = newCount();

/** The tick at which one of these matches next acts. If there is one, `probe` is left as the count will be then. */
export function nextMatch(count: Count, rules: CountRules, wanted: number, probe = scratch): number {
  if (wanted === 0) return NEVER;
  copyCount(probe, count);
  // What is not reached in the rest of this period or in the next never is.
  for (let step = 0; step <= 2 * rules.matches.length; step++) {
    const arrival = nextArrival(probe, rules);
    if (arrival === NEVER) break;
    coast(probe, rules, arrival);
    const hits = compare(probe, rules);
    coast(probe, rules, arrival + 1);
    if (hits & wanted) return arrival + 1;
  }
  return NEVER;
}
