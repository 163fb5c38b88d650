/** As POSIX numbers them. */
const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 };

/** What a shell gives to a process that SIGPIPE killed. */
export const EXIT_BROKEN_PIPE = 141;

/** Calls back at the first request to end, with the status that a shell gives to a process which that signal killed. */
export function onTermination(callback: (status: number) => void): void {
  for (const [signal, number] of Object.entries(SIGNALS)) process.once(signal, () => callback(128 + number));
}
