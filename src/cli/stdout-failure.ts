import { causeOf, EXIT_USAGE } from './errors.js';

/** `closed` is a reader that has had enough, as in `| head`. `failed` has lost output. */
export type StdoutFailure = 'closed' | 'failed';

/** For a command that ends by itself: output that cannot be written is reported, and the status is then never 0. */
export function guardStdout(callback?: (failure: StdoutFailure) => void): void {
  process.stdout.once('error', (error: NodeJS.ErrnoException) => {
    const isClosed = error.code === 'EPIPE';
    if (!isClosed) {
      process.stderr.write(`ghostlink: cannot write the output: ${causeOf(error)}\n`);
      process.on('exit', () => {
        process.exitCode ||= EXIT_USAGE;
      });
    }
    callback?.(isClosed ? 'closed' : 'failed');
  });
}
