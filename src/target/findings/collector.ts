import { Signal } from '../../sim/signal.js';
import type { Notice } from '../../sim/simulation.js';
import type { Finding } from '../findings.js';
import { isSymptom, startDetectors } from './detectors.js';
import { type FindingsHost, Program } from './program.js';
import type { Rule } from './rules.js';

/** Firmware that runs wild has a new place for every fault. After this many of one rule, the rest go unreported. */
const MAX_FINDINGS_OF_A_RULE = 100;

/** What to do about each rule. `allow` wins over the others. */
export interface FindingPolicy {
  readonly allow?: readonly Rule[];
  readonly breakOn?: readonly Rule[];
  readonly failOn?: readonly Rule[];
}

const lists = (rules: readonly string[] | undefined, rule: string): boolean => rules?.includes(rule) ?? false;

/** Collects what the hardware and the detectors notice, once for each place. */
export class Findings {
  readonly raised = new Signal<[Finding]>();
  /** The core is about to halt for a finding, which may have been raised before the last reset. */
  readonly halting = new Signal<[Finding]>();
  /** In the order in which they were raised. It only grows. */
  readonly all: Finding[] = [];
  private presentPolicy: FindingPolicy = {};
  private readonly program: Program;
  /** By rule, then by subject or pc. */
  private readonly known = new Map<string, Map<string | number, Finding>>();
  /** With the cycle at which each halted the core. */
  private readonly haltedFor = new Map<Finding, number>();

  constructor(private readonly host: FindingsHost) {
    const { machine } = host;
    this.program = new Program(host);
    machine.sim.notices.listen((notice) => isSymptom(notice, machine) || this.report(notice));
    machine.applied.listen(({ type }) => {
      if (type === 'reset' && !machine.replaying) this.haltedFor.clear();
    });
    host.jumped.listen(() => {
      for (const [finding, cycle] of this.haltedFor) if (cycle >= machine.cycles) this.haltedFor.delete(finding);
    });
    startDetectors(machine, this.program, (notice) => this.report(notice));
  }

  get policy(): FindingPolicy {
    return this.presentPolicy;
  }

  set policy(policy: FindingPolicy) {
    this.presentPolicy = policy;
    this.host.machine.cpu.unalignedExcuses.clear();
  }

  /** The first finding that `failOn` names. */
  get failure(): Finding | undefined {
    return this.all.find(({ rule }) => lists(this.policy.failOn, rule));
  }

  private report(notice: Notice & { pc?: number }): void {
    const { host, policy } = this;
    const { rule, message, subject, pc = host.machine.cpu.registers.pc } = notice;
    if (rule === 'unaligned-access' && !lists(policy.breakOn, rule)) host.machine.cpu.unalignedExcuses.add(pc);
    if (lists(policy.allow, rule)) return;
    const places = this.known.get(rule) ?? new Map<string | number, Finding>();
    let finding = places.get(subject ?? pc);
    if (!finding) {
      if (places.size >= MAX_FINDINGS_OF_A_RULE) return;
      finding = { rule, pc, ...this.program.placeOf(pc), time: host.machine.seconds, message };
      this.known.set(rule, places.set(subject ?? pc, finding));
      this.all.push(finding);
      this.raised.emit(finding);
    }
    if (lists(policy.breakOn, rule)) this.halt(finding);
  }

  private halt(finding: Finding): void {
    const { host } = this;
    if (!host.running || host.reversing || this.haltedFor.has(finding)) return;
    this.haltedFor.set(finding, host.machine.cycles);
    this.halting.emit(finding);
    host.machine.cpu.requestStop();
  }
}
