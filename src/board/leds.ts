import type { Chip } from '../lpc2138/chip.js';
import { maskOf, portOf } from '../lpc2138/pins.js';
import type { Simulation } from '../sim/simulation.js';
import type { PinPart } from './description.js';
import { isOutput, maskOn } from './wires.js';

/** Pulses that follow one another within this many seconds look like a steady light. */
const FLICKER_SECONDS = 0.025;

/** The board's LEDs. A pull-up alone is too weak to light one. */
export class Leds {
  /** For each, the tick of the crystal until which a peripheral's pulses keep it lit to the eye. */
  private readonly glowsUntil: number[];

  constructor(
    private readonly sim: Simulation,
    private readonly chip: Chip,
    private readonly parts: readonly PinPart[],
  ) {
    const { pins, connect } = chip;
    const wires = parts.map(({ pin }) => pin);
    const mask = maskOn(0, wires);
    this.glowsUntil = sim.state.keep(parts.map(() => 0));
    if (mask === 0) return;
    pins.watch(wires);
    connect.toggled.listen((toggled) => {
      if (toggled & mask) this.notePulses(toggled & mask);
    });
  }

  /** By name, at this instant. */
  get lit(): Record<string, boolean> {
    return Object.fromEntries(this.parts.map((part) => [part.name, this.isLit(part)]));
  }

  /** By name, to the eye: one that a PWM or match output dims stays lit between its pulses. */
  get glowing(): Record<string, boolean> {
    const { now } = this.sim.crystal;
    return Object.fromEntries(
      this.parts.map((part, index) => [part.name, this.isLit(part) || now < this.glowsUntil[index]]),
    );
  }

  private isLit({ pin, activeHigh }: PinPart): boolean {
    const { pins } = this.chip;
    return isOutput(pins, pin) && pins.level(pin) === activeHigh;
  }

  private notePulses(pulsed: number): void {
    const { sim } = this;
    for (const [index, part] of this.parts.entries()) {
      if (portOf(part.pin) !== 0 || !(pulsed & maskOf(part.pin)) || !this.isLit(part)) continue;
      this.glowsUntil[index] = sim.crystal.now + sim.ticksIn(FLICKER_SECONDS);
    }
  }
}
