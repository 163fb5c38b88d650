import type { Socket } from 'node:net';
import { StringDecoder } from 'node:string_decoder';
import { isatty } from 'node:tty';
import type { Logger } from 'pino';
import { MAX_UNREAD_BYTES, StreamPort } from '../jlink/stream-port.js';
import type { GdbServer } from '../rsp/gdb-server.js';
import { ByteQueue } from '../target/byte-queue.js';
import { MAX_INPUT_BYTES } from '../target/semihosting/console-input.js';
import { IoClient } from '../target/semihosting/semihosting.js';
import type { Target } from '../target/target.js';

/** How much of the text that no client has seen is kept for the next one. */
const MAX_BACKLOG_BYTES = 64 << 10;
/** Output is gathered up to this size, since firmware may write it a character at a time. */
const BATCH_BYTES = 16 << 10;

/** The firmware's console while serving: the telnet port, GDB, and failing those the server's stdout and stdin. */
export class SemihostingConsole {
  readonly port = new StreamPort((bytes) => this.receive(bytes));
  private readonly clients = new Set<Socket>();
  private readonly batch = new ByteQueue();
  private backlog = Buffer.alloc(0);
  /** Keeps a character whole when a batch ends within it. */
  private readonly decoder = new StringDecoder();
  private readonly said = new Set<string>();
  private hasGdb = false;
  private stdin: NodeJS.ReadStream | undefined;

  constructor(
    private readonly target: Target,
    private readonly gdb: Pick<GdbServer, 'announce' | 'readConsole' | 'clientsChanged'>,
    private readonly log: Pick<Logger, 'warn'>,
  ) {
    const { output, broke } = target.semihosting;
    this.port.server.on('connection', (socket) => this.welcome(socket));
    gdb.clientsChanged.listen((count) => (this.hasGdb = count > 0));
    output.listen((bytes) => {
      this.batch.push(bytes);
      if (this.batch.length >= BATCH_BYTES) this.flush();
    });
    // A UART may share stdout, and must not overtake.
    for (const { transmitted } of target.machine.chip.uarts) transmitted.listen(() => this.flush());
    broke.listen((cause) => {
      this.flush();
      gdb.announce(`ghostlink: ${cause}\n`);
    });
    target.advanced.listen(() => {
      this.flush();
      if (target.waiting) this.askForInput();
    });
  }

  private welcome(socket: Socket): void {
    this.clients.add(socket);
    socket.on('close', () => this.clients.delete(socket));
    socket.write(this.backlog);
    this.backlog = Buffer.alloc(0);
  }

  private flush(): void {
    if (this.batch.length === 0) return;
    const bytes = this.batch.take(Infinity);
    const { ioClient } = this.target.semihosting;
    const inGdb = (ioClient & IoClient.Gdb) !== 0 && this.gdb.announce(this.decoder.write(Buffer.from(bytes)));
    const onPort = (ioClient & IoClient.Telnet) !== 0 && this.send(bytes);
    if (inGdb || onPort) return;
    if (process.stdout.writableLength < MAX_UNREAD_BYTES) process.stdout.write(bytes);
    else this.warnOnce('Nobody reads the semihosting console, so some of its text is lost.');
  }

  /** Returns whether any client got it. */
  private send(bytes: Uint8Array): boolean {
    const connected = [...this.clients].filter((client) => client.writable);
    const ready = connected.filter((client) => client.writableLength < MAX_UNREAD_BYTES);
    for (const client of ready) client.write(bytes);
    if (ready.length < connected.length) this.warnOnce('A client of the telnet port is too slow, and misses text.');
    if (connected.length === 0) this.backlog = Buffer.concat([this.backlog, bytes]).subarray(-MAX_BACKLOG_BYTES);
    return ready.length > 0;
  }

  private receive(bytes: Uint8Array): void {
    if (this.target.semihosting.input.push(bytes) === bytes.length) return;
    this.warnOnce(`The firmware has left ${MAX_INPUT_BYTES >> 20} MB of console input unread, so more is dropped.`);
  }

  private askForInput(): void {
    const { ioClient, input } = this.target.semihosting;
    if (ioClient & IoClient.Telnet && this.clients.size > 0) return;
    if (ioClient & IoClient.Gdb && this.hasGdb) {
      this.gdb.readConsole((bytes) => (bytes.length > 0 ? this.receive(bytes) : input.end('once')));
      return;
    }
    // Reading a terminal would suspend a server that runs in the background.
    const usesStdin = !isatty(0);
    if (usesStdin) this.readStdin();
    const message = `The firmware waits for console input from the telnet port${usesStdin ? " or the server's stdin" : ''}.`;
    if (this.clients.size === 0 && this.warnOnce(message)) this.gdb.announce(`ghostlink: ${message}\n`);
  }

  /** An IDE passes on what is typed in the server's tab. The end of stdin is not the console's: a client may yet come. */
  private readStdin(): void {
    this.stdin ??= process.stdin
      .on('error', () => {})
      .on('data', (bytes: Buffer) => {
        process.stdin.pause();
        this.receive(bytes);
      });
    this.stdin.resume();
  }

  private warnOnce(message: string): boolean {
    if (this.said.has(message)) return false;
    this.said.add(message);
    this.log.warn(message);
    return true;
  }
}
