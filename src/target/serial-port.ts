import { Signal } from '../sim/signal.js';
import { ByteQueue } from './byte-queue.js';
import { InputError } from './inputs.js';
import type { Machine } from './machine.js';

/** How much may wait to be sent to the firmware. */
export const MAX_PENDING_BYTES = 1 << 20;

/** The host's end of a UART. */
export class SerialPort {
  /** What the firmware has sent since the last time, with the simulated second at which each byte was complete. */
  readonly output = new Signal<[bytes: Uint8Array, times: readonly number[]]>();
  private readonly pending = new ByteQueue();
  private bytes: number[] = [];
  private times: number[] = [];

  constructor(
    private readonly machine: Machine,
    readonly port: number,
  ) {
    machine.chip.uarts[port].transmitted.listen((byte) => machine.replaying || this.collect(byte));
  }

  /** How many more bytes `send` takes. */
  get room(): number {
    return MAX_PENDING_BYTES - this.pending.length;
  }

  /** How many more bytes the next `advance` could use: none until the firmware has set the UART up and looks at it. */
  get wanted(): number {
    const uart = this.machine.chip.uarts[this.port];
    return uart.wantsInput ? Math.max(0, uart.incomingRoom - this.pending.length) : 0;
  }

  /** Queues bytes for the firmware, which gets them as fast as it takes them. Throws `InputError`. */
  send(bytes: Uint8Array): void {
    if (bytes.length > this.room) throw new InputError(`at most ${MAX_PENDING_BYTES} bytes may wait for a UART`);
    this.pending.push(bytes);
  }

  feed(): void {
    if (this.pending.length === 0 || this.machine.replaying) return;
    const bytes = this.pending.take(this.machine.chip.uarts[this.port].incomingRoom);
    if (bytes.length > 0) this.machine.apply({ type: 'uart', port: this.port, bytes });
  }

  flush(): void {
    if (this.bytes.length === 0) return;
    const { bytes, times } = this;
    this.bytes = [];
    this.times = [];
    this.output.emit(Uint8Array.from(bytes), times);
  }

  /** At the end of a run: passes on what is still in the transmit FIFO, which on a board would go out anyway. */
  drain(): void {
    for (const byte of this.machine.chip.uarts[this.port].unsent) this.collect(byte);
    this.flush();
  }

  private collect(byte: number): void {
    this.bytes.push(byte);
    this.times.push(this.machine.seconds);
  }
}
