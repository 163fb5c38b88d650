import type { Socket } from 'node:net';
import type { Logger } from 'pino';
import { MAX_UNREAD_BYTES, StreamPort } from '../jlink/stream-port.js';
import { ByteQueue } from '../target/byte-queue.js';
import { MAX_PENDING_BYTES, type SerialPort } from '../target/serial-port.js';
import { isLoopback, openPort } from './listen.js';

/** How much of the output that no client has seen is kept for the next one. */
const MAX_BACKLOG_BYTES = 64 << 10;
/** At the end of a run, how long a client has to read the rest. */
const LINGER_MS = 2000;

/** A UART on a raw TCP port. A client that sends faster than the firmware reads is held back, and loses nothing. */
export class SerialServer {
  private readonly stream = new StreamPort((bytes) => this.receive(bytes));
  readonly server = this.stream.server;
  /** Whether other machines may reach it. */
  exposed = false;
  private readonly clients = new Set<Socket>();
  private readonly received = new ByteQueue();
  private readonly backlog = new ByteQueue();

  constructor(private readonly port: SerialPort) {
    this.server.on('connection', (socket) => {
      // As with `echo text | nc`, a client that has finished sending still wants the answer.
      socket.allowHalfOpen = true;
      for (const client of this.clients) if (client.readableEnded) client.end();
      this.clients.add(socket);
      socket.on('close', () => this.clients.delete(socket));
      socket.write(this.backlog.take(Infinity));
    });
    port.output.listen((bytes) => this.send(bytes));
  }

  /** Whether a client is so far behind that it will soon miss output. */
  get congested(): boolean {
    return [...this.clients].some((client) => client.writableLength > MAX_UNREAD_BYTES / 2);
  }

  /** Returns the port that is now open. */
  listen(tcpPort: number, host: string, log: Logger): Promise<number> {
    this.exposed = !isLoopback(host);
    return openPort({ server: this.server, option: `uart${this.port.port}`, port: tcpPort, movable: false }, host, log);
  }

  feed(): void {
    if (this.received.length === 0) return;
    this.port.send(this.received.take(this.port.room));
    if (this.received.length < MAX_PENDING_BYTES) for (const client of this.clients) client.resume();
  }

  close(): void {
    this.server.close();
    for (const client of this.clients) client.end(() => client.destroy());
    setTimeout(() => this.stream.close(), LINGER_MS).unref();
  }

  private receive(bytes: Uint8Array): void {
    this.received.push(bytes);
    this.feed();
    if (this.received.length >= MAX_PENDING_BYTES) for (const client of this.clients) client.pause();
  }

  private send(bytes: Uint8Array): void {
    this.stream.write(bytes);
    if (this.clients.size > 0) return;
    this.backlog.push(bytes);
    this.backlog.take(Math.max(0, this.backlog.length - MAX_BACKLOG_BYTES));
  }
}
