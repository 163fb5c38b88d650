import { availableParallelism } from 'node:os';
import { type CoverageData, mergeCoverage } from '../../harness/coverage.js';
import { formatLcov } from '../../harness/lcov.js';
import { countOf, formatJunit } from '../../harness/scenario/results.js';
import { shellWord } from '../attach-command.js';
import { EXIT_FAILURE } from '../errors.js';
import { prepareOutput } from '../files.js';
import { withSourcesHere } from '../measuring.js';
import type { TestingArguments } from '../options/testing.js';
import { printable } from '../printable.js';
import { onTermination } from '../signals.js';
import { guardStdout } from '../stdout-failure.js';
import { planJobs } from '../testing/plan.js';
import { runTasks } from '../testing/pool.js';
import { saveRecording } from '../testing/recordings.js';
import { Reporter } from '../testing/reporter.js';
import type { ServeArguments } from './serve.js';

/** A scenario crashed or was given up, which says nothing about the firmware. */
const EXIT_TROUBLE = 3;

/** A replay ends at the cycle of the failure, and GDB can also run backwards from there. */
async function holdForGdb(recording: string, args: TestingArguments): Promise<void> {
  const { port, 'web-port': webPort, host, engine } = args;
  const ports = { port, 'web-port': webPort, swoport: 0, telnetport: 0, rtttelnetport: 0 };
  const serving = { ...ports, host, engine, pace: 1, logLevel: 'info', logFormat: 'text' };
  await (await import('./replay.js')).serveReplay(serving as ServeArguments, recording, undefined);
}

export async function test(args: TestingArguments, paths: readonly string[]): Promise<void> {
  guardStdout();
  const jobs = await planJobs(paths.length > 0 ? paths : ['.'], args);
  if (args.list) {
    process.stdout.write(
      jobs.map(({ file, name, scenario }) => `${printable(`${file}:${scenario.line}: ${name}`)}\n`).join(''),
    );
    return;
  }
  const [writeJunit, writeCoverage] = [args.junit, args.coverage].map((path) =>
    path ? prepareOutput(path) : undefined,
  );
  const interruption = new AbortController();
  let running = true;
  let status: number | undefined;
  onTermination((signalled) => {
    if (!running) process.exit(status);
    status = signalled;
    interruption.abort();
  });

  const reporter = new Reporter(jobs);
  const recordings: (string | undefined)[] = [];
  const coverage: CoverageData = new Map();
  await runTasks(
    jobs.map((job) => ({ job, coverage: writeCoverage !== undefined })),
    {
      threads: args.jobs ?? availableParallelism(),
      limit: args.realTimeout,
      signal: interruption.signal,
      finished(index, outcome) {
        const path = outcome.recording && saveRecording(args.recordings, jobs[index], outcome.recording);
        if (path) outcome.failure?.sections.push(['replay', [`ghostlink --replay ${shellWord(path)}`]]);
        recordings[index] = path;
        reporter.add(index, outcome);
        if (outcome.coverage) mergeCoverage(coverage, outcome.coverage);
      },
    },
  );
  reporter.end();
  const { results } = reporter;
  writeJunit?.(formatJunit(results));
  writeCoverage?.(formatLcov(withSourcesHere(coverage)));

  status ??= countOf(results, 'fail') > 0 ? EXIT_FAILURE : countOf(results, 'error') > 0 ? EXIT_TROUBLE : 0;
  running = false;
  process.exitCode = status;
  const recording = recordings.find(Boolean);
  if (recording && args.gdbOnFailure && !interruption.signal.aborted) await holdForGdb(recording, args);
}
