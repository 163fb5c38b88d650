import { flags, type Register } from '../sim/registers.js';
import type { Line } from '../sim/signal.js';
import type { ChipWiring } from './chip-context.js';
import { reviewSetup } from './setup-review.js';

const INPUTS = ['EINT0', 'EINT1', 'EINT2', 'EINT3'] as const;

/** EINT0 to EINT3. They need no clock, so they work in power-down. */
export class ExternalInterrupts {
  readonly state;
  private readonly lines: readonly Line[][];
  private readonly reviewPins: () => void;

  constructor(private readonly wiring: ChipWiring) {
    const { domain, vic, power, connect } = wiring;
    // `pins` has, for each input, the pins with its function.
    this.state = domain.keep({ flags: 0, edgeMode: 0, polarity: 0, pins: [0, 0, 0, 0], allPins: 0 });
    this.lines = INPUTS.map((name) => [vic.line(name), power.wakeLine(name)]);
    connect.changed.listen(() => {
      for (const [input, name] of INPUTS.entries()) this.state.pins[input] = connect.maskFor(name);
      this.state.allPins = this.state.pins.reduce((all, mask) => all | mask);
      this.sense(0);
    });
    connect.toggled.listen((toggled) => {
      if (toggled & this.state.allPins) this.sense(toggled);
    });
    const configured = () => INPUTS.filter((_, input) => ((this.state.edgeMode | this.state.polarity) >> input) & 1);
    this.reviewPins = reviewSetup(domain, () => connect.missing(configured(), 'An external interrupt is set up'));
  }

  /** In level mode a flag comes straight back while its pin is active. */
  clear(inputs: number): void {
    this.state.flags &= ~inputs;
    this.sense(0);
  }

  configure(setting: 'edgeMode' | 'polarity', value: number): void {
    this.state[setting] = value & 0xf;
    this.sense(0);
    this.reviewPins();
  }

  /** Whether an input is in level mode with its pin active, so that its flag cannot be cleared. */
  isHeld(input: number): boolean {
    const { edgeMode, polarity, pins } = this.state;
    const levels = this.wiring.pins.levels(0);
    return ((edgeMode >> input) & 1) === 0 && (((polarity >> input) & 1 ? levels : ~levels) & pins[input]) !== 0;
  }

  private sense(toggled: number): void {
    const { state } = this;
    const levels = this.wiring.pins.levels(0);
    for (let input = 0; input < INPUTS.length; input++) {
      const [bit, pins] = [1 << input, state.pins[input]];
      const active = state.polarity & bit ? levels : ~levels;
      // Of several pins, any counts by its level, but only the lowest-numbered by its edges.
      if (active & (state.edgeMode & bit ? pins & -pins & toggled : pins)) state.flags |= bit;
      for (const line of this.lines[input]) line((state.flags & bit) !== 0);
    }
  }
}

const fields = flags(INPUTS);

export const EXTERNAL_INTERRUPT_REGISTERS: readonly Register<ExternalInterrupts>[] = [
  {
    name: 'INT',
    offset: 0x0,
    description: 'Interrupt flags; writing 1 clears one',
    fields,
    value: ({ state }) => state.flags,
    write: (interrupts, value) => interrupts.clear(value),
  },
  {
    name: 'MODE',
    offset: 0x8,
    description: 'An input reacts to a level (0) or to an edge (1)',
    fields,
    value: ({ state }) => state.edgeMode,
    write: (interrupts, value) => interrupts.configure('edgeMode', value),
  },
  {
    name: 'POLAR',
    offset: 0xc,
    description: 'An input reacts to low or falling (0), or to high or rising (1)',
    fields,
    value: ({ state }) => state.polarity,
    write: (interrupts, value) => interrupts.configure('polarity', value),
  },
];
