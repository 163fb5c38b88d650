import { contains, type Width, widthMask } from '../bus.js';
import type { Core } from '../core.js';
import type { Trap } from '../debug-unit.js';
import { Extent, type Interpreter } from '../interpreter.js';
import { Slot } from '../register-file.js';
import { Forecast } from './forecast.js';
import { NO_SKIPPING, Word } from './layout.js';
import type { Host } from './runtime.js';

const DONE = 0;
const DECLINED = 1;

/** What translated code asks of the host without stopping. The machine is then as before the instruction. */
export class HostCalls {
  /** What the interpreter met. The slice has then ended. */
  trap: Trap | undefined;
  calls = 0;
  private readonly forecast: Forecast;
  readonly imports: Host = {
    interpret: () => this.interpret(),
    access: (address, width) => this.access(address, width),
    status: (value, mask) => this.status(value, mask),
  };

  constructor(
    private readonly core: Core,
    private readonly interpreter: Interpreter,
    private readonly words: Int32Array,
  ) {
    this.forecast = new Forecast(core, words);
  }

  /** Call before translated code runs. */
  prepare(): void {
    this.forecast.drop();
    this.words[Word.Requests] = this.core.state.requests;
  }

  private interpret(): void {
    this.trap = this.interpreter.run(Extent.Instruction);
    if (this.trap) this.core.scheduler.endSlice();
    this.calls++;
    this.prepare();
  }

  private status(value: number, mask: number): void {
    const { core, interpreter } = this;
    if (mask !== 0) {
      interpreter.writeCpsr(value, mask);
    } else {
      const r = core.registers.words;
      interpreter.restoreStatus(value);
      r[Slot.Pc] = value & -(4 >> r[Slot.Thumb]);
      core.scheduler.budget[0] -= core.jumpCycles(r[Slot.Pc]);
    }
    this.calls++;
    this.prepare();
  }

  /** Anything but a plain access to a peripheral is declined, which leaves it to the interpreter. */
  private access(address: number, signedWidth: number): number {
    const { core, words, forecast } = this;
    const { bus } = core;
    const width = (signedWidth < 0 ? -signedWidth : signedWidth) as Width;
    const spins = words[Word.Horizon] !== NO_SKIPPING;
    // A lap that has called the host is no pattern for the next.
    words[Word.Horizon] = NO_SKIPPING;
    const isPlain = (address & (width - 1)) === 0 && !contains(bus.ram, address) && !contains(bus.rom, address);
    if (!isPlain || (core.debug.armed && core.debug.watches(address, width))) return DECLINED;
    const waits = bus.dataWaits(address);
    if (signedWidth < 0) {
      if (!forecast.write(address, width, words[Word.Data] & widthMask(width), waits)) return DECLINED;
    } else {
      const value = forecast.read(address, width, waits, spins);
      if (value === undefined) return DECLINED;
      words[Word.Data] = value;
    }
    core.scheduler.budget[0] -= waits;
    words[Word.Requests] = core.state.requests;
    this.calls++;
    return DONE;
  }
}
