import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Expectations } from '../../harness/expectations.js';
import { beginReport } from '../../harness/report.js';
import { EXIT_TIMEOUT, runHeadless } from '../../harness/run.js';
import type { ForcedDialect } from '../../qk/qs/decoder.js';
import type { Target } from '../../target/target.js';
import { createTarget } from '../create-target.js';
import { EXIT_USAGE, UserError } from '../errors.js';
import { prepareOutput } from '../files.js';
import { logLcdWiring } from '../hardware.js';
import { createLog, logFindings, warnsPlainly } from '../log.js';
import { beginMeasuring } from '../measuring.js';
import type { HardwareArguments } from '../options/hardware.js';
import type { LogArguments } from '../options/logging.js';
import type { MeasuringArguments } from '../options/measuring.js';
import type { RunningArguments } from '../options/running.js';
import type { SerialArguments } from '../options/serial.js';
import { OutputBatch } from '../output-batch.js';
import { progressOf } from '../run-progress.js';
import { runSerial } from '../serial.js';
import { EXIT_BROKEN_PIPE, onTermination } from '../signals.js';
import { StatusLine } from '../status-line.js';
import { guardStdout } from '../stdout-failure.js';

async function expectationsOf(
  target: Target,
  args: RunningArguments,
  dialect: ForcedDialect,
): Promise<Expectations | undefined> {
  if (!args.expectText && !args.expectLcd && !args.failText) return undefined;
  const { Expectations } = await import('../../harness/expectations.js');
  try {
    return new Expectations(target, args, dialect);
  } catch (error) {
    throw error instanceof RangeError ? new UserError(`--expect-lcd: ${error.message}; see --lcd`) : error;
  }
}

export async function run(
  args: HardwareArguments & RunningArguments & SerialArguments & MeasuringArguments & LogArguments,
  image: string | undefined,
): Promise<void> {
  const program = image ?? args.flash;
  if (program === undefined) throw new UserError('name the image to run, or give --flash (see --help)');
  const target = await createTarget(args, image);
  const { allow, failOn = [], breakOn = [] } = target.findings.policy;
  target.findings.policy = { allow, failOn: [...failOn, ...breakOn] };
  const dialect = { version: args.qpVersion, sizes: args.qsSizes };
  const expectations = await expectationsOf(target, args, dialect);
  const report = args.report && { write: prepareOutput(args.report), finish: beginReport(target, dialect) };
  const finishMeasuring = await beginMeasuring(target, args, program);
  const status = new StatusLine();
  const output = new OutputBatch((bytes) => status.print(bytes));
  // So that a crash loses nothing.
  process.on('exit', () => output.flush());
  const tell = (text: string): void => {
    target.flushSerial();
    output.flush();
    status.log(text);
  };
  let logger: Logger | undefined;
  const log = (): Logger => (logger ??= createLog(args, tell));
  logFindings(target, log, warnsPlainly(args) ? tell : undefined);
  logLcdWiring(target.machine.board, log);
  target.semihosting.output.listen((bytes) => output.add(bytes));
  const serial = await runSerial(target, args, log, (piece) => output.add(piece));
  let signalled: number | undefined;
  onTermination((status) => (signalled = status));
  // A run that `| head` cuts short has not passed the checks that it was given.
  const hasChecks = expectations !== undefined || failOn.length + breakOn.length > 0;
  guardStdout((failure) => (signalled ??= failure === 'failed' ? EXIT_USAGE : hasChecks ? EXIT_BROKEN_PIPE : 0));

  const progress = progressOf(target.machine, Math.min(args.for ?? Infinity, args.timeout ?? Infinity));
  let exitCode = await runHeadless(target, {
    duration: args.for,
    timeout: args.timeout,
    expectations,
    ready: serial.ready,
    async breathe() {
      output.flush();
      status.update(progress);
      await serial.rest();
      await (process.stdout.writableNeedDrain ? once(process.stdout, 'drain').catch(() => {}) : setImmediate());
      return signalled;
    },
  });
  const wasCutShort = signalled !== undefined;
  output.flush();
  // A write that fails says so a moment later.
  await setImmediate();
  if (exitCode === 0 && signalled === EXIT_USAGE) exitCode = EXIT_USAGE;
  status.clear();
  if (exitCode === EXIT_TIMEOUT && target.running) log().error(`Timed out after ${args.timeout} simulated seconds.`);
  if (exitCode === EXIT_BROKEN_PIPE && wasCutShort) log().error('Stdout was closed before the checks were over.');
  const { failure } = target.findings;
  const option = failOn.some((rule) => rule === failure?.rule) ? 'fail-on' : 'break-on';
  if (failure) log().error(`Ended by --${option} ${failure.rule}.`);
  else if (!wasCutShort) for (const complaint of expectations?.complaints ?? []) log().error(complaint);
  if (report) report.write(`${JSON.stringify(report.finish(exitCode), null, 2)}\n`);
  finishMeasuring();
  serial.close();
  output.flush();
  process.exitCode = exitCode;
}
