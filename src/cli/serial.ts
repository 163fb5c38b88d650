import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { SerialPort } from '../target/serial-port.js';
import type { Target } from '../target/target.js';
import type { SerialArguments, SerialEnd } from './options/serial.js';
import { streamTo } from './output-stream.js';
import { InputFeed, stdinSource } from './serial-stdin.js';
import type { SerialServer } from './serial-tcp.js';
import { connectQspy, present } from './tracing.js';

/** While serving, output beyond this much that nobody has read from stdout is dropped. */
const MAX_UNREAD_STDOUT_BYTES = 1 << 20;
const REST_MS = 10;

/** The serial side of a headless run. */
export interface RunSerial {
  /** Call it before each `advance`. While it is false, the machine must wait. */
  ready(): boolean;
  /** If the machine has to wait, takes a little real time. */
  rest(): Promise<void>;
  close(): void;
}

function writeToFile(port: SerialPort, path: string, log: () => Logger): void {
  const write = streamTo(path, (cause) => log().error(`The rest of UART${port.port}'s output is lost: ${cause}.`));
  port.output.listen((bytes) => write(bytes));
}

async function listenOn(port: SerialPort, tcpPort: number, host: string, log: Logger) {
  const { SerialServer } = await import('./serial-tcp.js');
  const tcp = new SerialServer(port);
  return { tcp, line: `UART${port.port} is on TCP port ${await tcp.listen(tcpPort, host, log)}` };
}

async function connect(target: Target, ends: (SerialEnd | undefined)[], args: SerialArguments, log: () => Logger) {
  const { host, qsOut, qsUart = 0 } = args;
  if (qsOut !== undefined) writeToFile(target.serial[qsUart], qsOut, log);
  const onStdio: SerialPort[] = [];
  const listening: { tcp: SerialServer; line: string }[] = [];
  for (const port of target.serial) {
    const end = ends[port.port];
    if (end?.kind === 'stdio') onStdio.push(port);
    if (end?.kind === 'file') writeToFile(port, end.path, log);
    if (end?.kind === 'tcp') listening.push(await listenOn(port, end.port, host, log()));
  }
  target.advanced.listen(() => {
    for (const { tcp } of listening) tcp.feed();
  });
  return { onStdio, servers: listening.map(({ tcp }) => tcp), lines: listening.map(({ line }) => line) };
}

/** Connects the UARTs of a server, which never waits for them. Returns the lines that name their TCP ports. */
export async function serveSerial(target: Target, args: SerialArguments, log: Logger): Promise<string[]> {
  const { onStdio, lines } = await connect(target, [args.uart0, args.uart1], args, () => log);
  await connectQspy(target, args, () => log, 'wait');
  if (onStdio.length === 0) return lines;
  for (const port of onStdio) {
    present(
      target,
      port,
      args,
      (output) => process.stdout.writableLength < MAX_UNREAD_STDOUT_BYTES && process.stdout.write(output),
    );
  }
  const input = new InputFeed({ ...stdinSource(0), live: true }, onStdio, (message) => log.warn(message));
  target.advanced.listen(() => input.feed());
  return lines;
}

/** Connects the UARTs and the semihosting console's input for `run`, and waits until each TCP port has a client. */
export async function runSerial(
  target: Target,
  args: SerialArguments,
  log: () => Logger,
  print: (output: Uint8Array | string) => void = (output) => process.stdout.write(output),
): Promise<RunSerial> {
  const qspy = await connectQspy(target, args, log, 'fail');
  const { uart1, host, uart0 = { kind: uart1?.kind === 'stdio' ? 'none' : 'stdio' } } = args;
  const { onStdio, servers, lines } = await connect(target, [uart0, uart1], args, log);
  const finishers = onStdio.map((port) => present(target, port, args, print));
  if (servers.some((tcp) => tcp.exposed)) {
    log().warn(`Listening on ${host}: whoever can reach it can use the serial port.`);
  }
  for (const line of lines) process.stderr.write(`${line}, waiting for a client...\n`);
  await Promise.all(servers.map(({ server }) => once(server, 'connection')));

  const input = new InputFeed(stdinSource(args.stdinWait), onStdio, (message) => log().warn(message), target);
  let awaited: 'input' | 'client' | undefined;
  return {
    ready() {
      awaited = qspy?.congested || servers.some((tcp) => tcp.congested) ? 'client' : input.feed() ? undefined : 'input';
      return awaited === undefined;
    },
    async rest() {
      if (awaited) await (awaited === 'input' ? input.rest() : setTimeout(REST_MS));
    },
    close() {
      for (const finish of finishers) finish();
      for (const part of [input, qspy, ...servers]) part?.close();
    },
  };
}
