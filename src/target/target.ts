import type { Image } from '../image/image.js';
import { LineTable, type Place, placeOf } from '../image/lines.js';
import { SymbolTable } from '../image/symbols.js';
import { Signal } from '../sim/signal.js';
import { BackStepper } from './back-stepper.js';
import { Breakpoints } from './breakpoints.js';
import { DebuggerCalls } from './debugger-calls.js';
import { Findings } from './findings/collector.js';
import { Checkpoints } from './history/checkpoints.js';
import { Epilogues } from './history/epilogues.js';
import { History } from './history/history.js';
import type { Moment } from './history/moment.js';
import { Divergence, movesPc, Player } from './history/player.js';
import { Reverser } from './history/reverser.js';
import { type Entry, jumpTo, loadImage } from './load-image.js';
import { Machine, type MachineOptions } from './machine.js';
import { Runner } from './runner.js';
import { Semihosting } from './semihosting/semihosting.js';
import { SerialPort } from './serial-port.js';
import { Stepper } from './stepper.js';
import type { AddressRange, Motion, Stop } from './stop.js';
import { SymbolLookup } from './symbol-lookup.js';

const ERASED_WORD = 0xffffffff;
const CONTINUE: Motion = { kind: 'continue' };
const REQUESTED: Stop = { reason: 'request' };

/**
 * A machine under a debugger's control. It has no clock of its own: while it is running, a `Pacer` or a headless run
 * calls `advance`.
 */
export class Target {
  readonly machine: Machine;
  readonly breakpoints: Breakpoints;
  readonly findings: Findings;
  readonly semihosting: Semihosting;
  readonly stepper: Stepper;
  readonly history: History;
  readonly checkpoints: Checkpoints;
  readonly epilogues = new Epilogues();
  /** The far ends of the UARTs. */
  readonly serial: readonly SerialPort[];
  /** Symbols by name, which also works for a program that a debugger has loaded. */
  readonly lookup = new SymbolLookup(() => this.symbols);
  readonly resumed = new Signal();
  readonly stopped = new Signal<[Stop]>();
  /** After each `advance`, and before `stopped`: the moment to pass output on. */
  readonly advanced = new Signal();
  /** The machine has come to rest at another moment of its history. */
  readonly jumped = new Signal();
  /** A replay has not gone as the history says, which is a fault in ghostlink. The history now ends there. */
  readonly diverged = new Signal<[cause: string]>();
  /** After `load`. */
  readonly loaded = new Signal();
  /** The file that `load` was last given. A debugger's download brings none. */
  image: Image | undefined;
  /** The source lines of `image`. */
  lines = new LineTable(undefined);
  /** Where `restart` goes, unless that is the reset vector. */
  entry: number | undefined;
  /** Why it last halted. */
  lastStop: Stop = REQUESTED;
  private readonly runner: Runner;
  private readonly player: Player;
  private readonly reverser: Reverser;
  private readonly backStepper: BackStepper;
  private readonly calls: DebuggerCalls;
  private symbolTable: SymbolTable | undefined;
  private motion: Motion | undefined;
  /** Whether the core is still where `lastStop` left it. */
  private unmoved = false;
  /** Whether it came there backwards. */
  private reversed = false;

  constructor(options: MachineOptions = {}) {
    const machine = new Machine(options);
    this.machine = machine;
    this.history = new History(machine);
    this.checkpoints = new Checkpoints(this.history, (moment) => this.travelTo(moment));
    this.breakpoints = new Breakpoints(machine.cpu.debug);
    this.findings = new Findings(this);
    this.semihosting = new Semihosting(machine, () => this.symbols);
    this.player = new Player(this.history, this.breakpoints);
    this.reverser = new Reverser(this.player, this.epilogues);
    this.calls = new DebuggerCalls(this.player);
    this.backStepper = new BackStepper(this.reverser, this.player, this.calls);
    this.runner = new Runner(machine, this.breakpoints, this.semihosting, this.player);
    this.stepper = new Stepper(this.runner, () => !this.epilogues.exact && this.calls.passForward());
    this.serial = machine.chip.uarts.map((_, port) => new SerialPort(machine, port));
    // Before any other listener, so that text comes out in the order in which it was sent.
    this.semihosting.output.listen(() => this.flushSerial());
    machine.applied.listen((input) => {
      if (movesPc(input)) this.unmoved = false;
    });
    this.history.forked.listen(() => {
      this.epilogues.forget();
      if (this.reversing) this.stopWith(REQUESTED);
    });
  }

  get running(): boolean {
    return this.motion !== undefined;
  }

  /** Whether the core still stands at the firmware's exit call. */
  get exited(): boolean {
    return this.unmoved && this.lastStop.reason === 'exit';
  }

  get stepping(): boolean {
    return this.motion?.kind === 'step';
  }

  /** Whether it is running backwards. Until it stops, the machine is at no moment in particular. */
  get reversing(): boolean {
    return this.motion?.kind === 'reverse-continue' || this.motion?.kind === 'reverse-step';
  }

  /** Whether the machine is in its past. All that it does there has been heard outside already. */
  get replaying(): boolean {
    return this.machine.replaying;
  }

  /** Whether the firmware is in a semihosting call that waits for input, so that `advance` gets no further. */
  get waiting(): boolean {
    return this.runner.waiting && !this.reversing;
  }

  get symbols(): SymbolTable {
    this.symbolTable ??= new SymbolTable(this.image?.symbols ?? []);
    return this.symbolTable;
  }

  /** The function and the source line of an instruction, as far as the image tells. */
  placeOf(address: number): Place {
    return placeOf(address, this.symbols, this.lines);
  }

  /** Programs an image and resets. Throws `ImageError`. */
  load(image: Image, entry?: Entry): void {
    this.adopt(image, loadImage(this.machine, image, entry));
  }

  /** Takes the symbols, source lines and start of a program that gets into memory by other means. */
  adopt(image: Image | undefined, entry: number | undefined): void {
    this.entry = entry;
    this.image = image;
    this.lines = new LineTable(image);
    this.symbolTable = undefined;
    this.loaded.emit();
  }

  /** Whether the core is at the reset vector of a chip that nobody has programmed. */
  get blank(): boolean {
    return this.machine.cpu.registers.pc === 0 && this.machine.peekNumber(0) === ERASED_WORD;
  }

  /** Halts at the first instruction of the program. Unlike a bare reset, that may be in SRAM. */
  restart(): void {
    this.halt();
    this.machine.apply({ type: 'reset' });
    if (this.entry !== undefined) jumpTo(this.machine, this.entry);
  }

  resume(motion: Motion = CONTINUE): void {
    const { debug, registers } = this.machine.cpu;
    if (this.reversing) this.halt();
    if (this.stepping) this.stepper.end();
    this.calls.noteResume();
    if (motion.kind === 'step') this.beginStep(motion.range);
    else this.stepper.release();
    // Or the trap that stopped the core would stop it again, for ever.
    const { reason } = this.lastStop;
    this.motion = motion;
    const watched = this.unmoved && reason === 'watchpoint' && this.reversed === this.reversing;
    this.backStepper.begin(!this.reversing);
    if (this.reversing) this.reverser.begin(watched);
    else if (this.unmoved && reason !== 'request') debug.excuse(registers.pc, watched);
    this.unmoved = false;
    this.resumed.emit();
  }

  halt(): void {
    if (this.reversing) this.guarded(() => this.reverser.abandon());
    if (this.running) this.stopWith(REQUESTED);
  }

  /** Halts at a moment of the history. */
  travelTo(moment: Moment): void {
    this.halt();
    this.calls.noteResume();
    this.guarded(() => this.player.seek(moment));
    this.history.catchUp();
    this.jumped.emit();
    this.stopWith({ reason: 'restore' });
  }

  /**
   * Runs until the crystal reaches `untilTick`, or until the target stops, and then says why. Backwards it ignores
   * `untilTick`, and does a few milliseconds of work.
   */
  advance(untilTick: number): Stop | undefined {
    if (!this.running) return this.lastStop;
    const stop = this.guarded(() => (this.reversing ? this.goBack() : this.goForward(untilTick)));
    if (stop && this.running) this.stopWith(stop);
    return stop;
  }

  /** Passes on what the UARTs have sent so far, which otherwise waits for the end of `advance`. */
  flushSerial(): void {
    for (const port of this.serial) port.flush();
  }

  /** A step of one instruction retraces a step back that took more. */
  private beginStep(range: AddressRange | undefined): void {
    const passesHandlers = !this.stepper.entersInterrupts && !this.epilogues.exact;
    const endsWithHandlers = !range && passesHandlers && this.backStepper.hasLandedHere;
    this.stepper.begin(range ?? this.epilogues.takenAt(this.machine.cycles), endsWithHandlers);
  }

  private goForward(untilTick: number): Stop | undefined {
    const { history, stepper, runner, serial } = this;
    for (const port of serial) port.feed();
    const stop = history.during(() => (this.stepping ? stepper.advance(untilTick) : runner.run(untilTick, false)));
    this.flushSerial();
    this.advanced.emit();
    return stop;
  }

  private goBack(): Stop | undefined {
    if (this.motion?.kind !== 'reverse-step') return this.reverser.search();
    const isExact = !this.motion.forGdb || this.epilogues.exact;
    return isExact ? this.reverser.step(false) : this.backStepper.advance(this.stepper.entersInterrupts);
  }

  private guarded<T>(replay: () => T): T | Stop {
    try {
      return replay();
    } catch (error) {
      if (!(error instanceof Divergence)) throw error;
      this.diverged.emit(error.message);
      this.history.fork();
      return REQUESTED;
    }
  }

  private stopWith(stop: Stop): void {
    if (this.stepping) this.stepper.end();
    this.backStepper.end(stop);
    this.calls.noteStop();
    this.machine.cpu.debug.moved();
    this.epilogues.noteStop(this.machine.cycles);
    this.reversed = this.reversing;
    this.motion = undefined;
    if (this.reversed) {
      this.history.catchUp();
      this.jumped.emit();
    }
    this.lastStop = stop;
    this.unmoved = true;
    this.stopped.emit(stop);
  }
}
