/** The same bench twice, once for each engine. The interpreter is the specification. */
import { expect } from 'vitest';
import type { WaitStates } from '../../src/arm7/bus.js';
import type { Image } from '../../src/image/image.js';
import { Bench } from './bench.js';

export const FLASH_WAITS: WaitStates = { sequential: 1, lineStart: 3, jump: 6, nearBranch: 2, data: 4 };

/** Has code translated the first time that it runs. */
export const EAGER = { hot: 1, patience: 0, surprises: 3, fine: 2, quiet: 500, absence: 0 };

const REGISTERS = Array.from({ length: 16 }, (_, number) => number);

export class Twins {
  readonly interpreted: Bench;
  readonly translated: Bench;
  /** Whether each unaligned instruction is heard once and then excused, as the findings have it. */
  excusesUnaligned = false;
  private readonly heard = new Map<Bench, unknown[]>();

  /** `memory` is the part of RAM to compare. */
  constructor(
    image: Image,
    private readonly memory: readonly [address: number, length: number] = [0, 0x4000],
    waits = FLASH_WAITS,
  ) {
    this.interpreted = new Bench(image, waits);
    this.translated = new Bench(image, waits);
    this.interpreted.cpu.engine = 'interpreter';
    this.translated.cpu.engine = 'translator';
    Object.assign(this.translated.cpu.translator.tuning, EAGER);
    this.each((bench) => {
      const { cpu, bus } = bench;
      this.heard.set(bench, []);
      const signals = [cpu.entering, cpu.returning, cpu.modeChanged, cpu.stackGuard.tripped];
      for (const [index, signal] of signals.entries()) signal.listen((...args) => this.note(bench, index, ...args));
      const excused = new Set<number>();
      cpu.notices.listen((notice) => {
        const { pc } = cpu.registers;
        const isExcused = this.excusesUnaligned && notice.rule === 'unaligned-access';
        if (!isExcused || !excused.has(pc)) this.note(bench, notice);
        if (!isExcused) return;
        excused.add(pc);
        cpu.unalignedExcuses.add(pc);
      });
      bus.onDeviceWrite = (value) => this.note(bench, 'device', value);
    });
  }

  each(action: (bench: Bench) => unknown) {
    action(this.interpreted);
    action(this.translated);
    return this;
  }

  /** Records something that happened, with the time and the registers as a listener finds them. */
  note(bench: Bench, ...what: unknown[]) {
    this.heard.get(bench).push(what, bench.cycles, bench.registers.cpsr, `${bench.get(...REGISTERS)}`);
  }

  /** Runs both, expects them to agree in everything, and gives the stop. */
  run(cycles: number, label = '') {
    const [wanted, got] = [this.interpreted, this.translated].map((bench) => ({
      stop: bench.run(cycles),
      cycles: bench.cycles,
      instructions: bench.cpu.state.instructions,
      registers: [...bench.registers.words],
      heard: this.heard.get(bench).splice(0),
    }));
    if (JSON.stringify(got) !== JSON.stringify(wanted)) expect(got, label).toEqual(wanted);
    const [left, right] = [this.interpreted, this.translated].map((bench) => bench.bytes(...this.memory));
    expect(Buffer.compare(left, right), `memory ${label}`).toBe(0);
    return got.stop;
  }

  /** Raises IRQ at each of the gaps in turn, for ever. Entering the handler drops it. */
  interruptAt(gaps: readonly number[]) {
    return this.each(({ sim, cpu }) => {
      let turn = 0;
      const alarm = sim.crystal.alarm(() => {
        cpu.setInterruptLines(true, false);
        alarm.after(gaps[++turn % gaps.length]);
      });
      alarm.after(gaps[0]);
      cpu.entering.listen(({ name }) => name === 'IRQ' && cpu.setInterruptLines(false, false));
    });
  }
}
