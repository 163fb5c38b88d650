/** Every command. `run` comes as bytecode, and the others are loaded only when chosen, to keep start-up short. */
import { type Command, command } from './command.js';
import { run } from './commands/run.js';
import { RUN_FINDING_OPTIONS, SERVE_FINDING_OPTIONS } from './options/findings.js';
import { HARDWARE_OPTIONS } from './options/hardware.js';
import { HISTORY_OPTIONS, RECORD_OPTIONS, REPLAY_OPTIONS } from './options/history.js';
import { INIT_OPTIONS, SVD_OPTIONS } from './options/ide.js';
import { LOG_OPTIONS } from './options/logging.js';
import { MEASURING_OPTIONS } from './options/measuring.js';
import { RUNNING_OPTIONS } from './options/running.js';
import { SEMIHOSTING_OPTIONS } from './options/semihosting.js';
import { RUN_SERIAL_OPTIONS, SERIAL_OPTIONS } from './options/serial.js';
import { SERVING_OPTIONS } from './options/serving.js';
import { TESTING_OPTIONS } from './options/testing.js';
import { TRACE_OPTIONS, TRACING_OPTIONS } from './options/tracing.js';

const DEMO_PORTS = ['mixed', 'arm', 'thumb'] as const;
const IMAGE = { type: 'string', describe: 'The firmware file' } as const;
const MACHINE_OPTIONS = { ...HARDWARE_OPTIONS, ...SEMIHOSTING_OPTIONS, ...LOG_OPTIONS };
const SERVE_OPTIONS = {
  ...SERVING_OPTIONS,
  ...SERVE_FINDING_OPTIONS,
  ...HISTORY_OPTIONS,
  ...SERIAL_OPTIONS,
  ...TRACING_OPTIONS,
  ...MACHINE_OPTIONS,
};

export const COMMANDS: readonly Command[] = [
  command({
    usage: '$0 [image]',
    summary: 'Serve the board to GDB and the browser',
    examples: [
      ['$0 demo', 'See it work'],
      ['$0 app.elf --wait-for-gdb', 'Debug from reset'],
      ['$0 app.hex --crystal 12MHz --lcd auto', 'Run firmware that was made for another board'],
    ],
    positionals: { image: IMAGE },
    options: { ...SERVE_OPTIONS, ...REPLAY_OPTIONS },
    action: async (args) =>
      args.replay === undefined
        ? (await import('./commands/serve.js')).serve(args, args.image)
        : (await import('./commands/replay.js')).serveReplay(args, args.replay, args.image),
  }),
  command({
    usage: 'demo [variant]',
    summary: 'Serve the Dining Philosophers demo',
    positionals: {
      variant: {
        choices: DEMO_PORTS,
        default: DEMO_PORTS[0],
        describe: `The kernel's port: ${DEMO_PORTS.join(', ')} (default: ${DEMO_PORTS[0]})`,
      },
    },
    options: SERVE_OPTIONS,
    action: async (args) => (await import('./commands/demo.js')).demo(args, args.variant),
  }),
  command({
    usage: 'run [image]',
    summary: 'Run firmware at full pace, with no ports open',
    examples: [
      ['$0 run tests.elf --timeout 60s', 'Exit with the status of the firmware'],
      ['$0 run app.elf --expect-text ready --timeout 2s', 'Check that it starts'],
      ['$0 run app.elf --for 5s --coverage lcov.info', 'See which lines ran'],
    ],
    positionals: { image: { ...IMAGE, describe: 'The firmware file; with --flash it may be left out' } },
    options: {
      ...RUNNING_OPTIONS,
      ...RUN_FINDING_OPTIONS,
      ...RUN_SERIAL_OPTIONS,
      ...TRACING_OPTIONS,
      ...MEASURING_OPTIONS,
      ...RECORD_OPTIONS,
      ...MACHINE_OPTIONS,
    },
    action: (args) => run(args, args.image),
  }),
  command({
    usage: 'test [paths..]',
    summary: 'Run scenario files, and report on each',
    examples: [
      ['$0 test --junit junit.xml --shard 2/8', 'Run a share of all scenarios in CI'],
      ['$0 test --filter alarm --gdb-on-failure', 'Debug one that fails'],
    ],
    positionals: {
      paths: { type: 'string', array: true, describe: 'Files, or folders with *.scenario.yaml; by default this one' },
    },
    options: TESTING_OPTIONS,
    action: async (args) => (await import('./commands/test.js')).test(args, args.paths ?? []),
  }),
  command({
    usage: 'trace [file]',
    summary: 'Print a raw QS capture as qspy does, a line for each record',
    examples: [
      ['$0 trace qs.bin --only QEP_TRAN --object l_table', 'Follow one state machine'],
      ['$0 trace qs.bin --elf app.elf --format json', 'Print JSON Lines, with names from the image'],
    ],
    positionals: { file: { type: 'string', describe: 'The capture; without one, or with -, stdin' } },
    options: TRACE_OPTIONS,
    action: async (args) => (await import('./commands/trace.js')).trace(args, args.file),
  }),
  command({
    usage: 'init [elf]',
    summary: 'Set this folder up for debugging in VS Code and GDB',
    positionals: { elf: { type: 'string', describe: 'The firmware, if the folder has more than one ELF file' } },
    options: INIT_OPTIONS,
    action: async (args) => (await import('./commands/init.js')).init(args, args.elf),
  }),
  command({
    usage: 'svd',
    summary: "Print the chip's registers as a CMSIS-SVD file",
    positionals: {},
    options: SVD_OPTIONS,
    action: async (args) => (await import('./commands/svd.js')).svd(args),
  }),
];
