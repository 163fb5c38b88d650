import { isUtf8 } from 'node:buffer';
import { accessSync, constants, existsSync, mkdirSync } from 'node:fs';
import { dirname, posix } from 'node:path';
import { addEntry, type Entry, JsoncError, type ListFormat } from '../../jlink/init/jsonc-list.js';
import {
  GDB_SCRIPT,
  gdbScript,
  LAUNCH_FORMAT,
  launchConfiguration,
  serverTask,
  TASKS_FORMAT,
} from '../../jlink/init/set-up.js';
import { svdOf } from '../../jlink/svd.js';
import { LPC2138 } from '../../lpc2138/devices.js';
import { causeOf, UserError } from '../errors.js';
import { readLimited } from '../files.js';
import { describeProject } from '../init-project.js';
import type { InitArguments } from '../options/ide.js';
import { printable } from '../printable.js';
import { followLinks, replaceAtomically } from '../replace-file.js';
import { guardStdout } from '../stdout-failure.js';

const MAX_FILE_BYTES = 4 << 20;
const UP_TO_DATE = 'up to date';

/** With no `text`, the file stays as it is. */
interface Step {
  path: string;
  outcome: string;
  text?: string;
}

const read = (path: string): Buffer | undefined => (existsSync(path) ? readLimited(path, MAX_FILE_BYTES) : undefined);
const kept = (what: string): string => `kept ${what}, which differs; delete it to have it written afresh`;

function planEntry(path: string, format: ListFormat, entry: Entry): Step {
  const bytes = read(path) ?? Buffer.alloc(0);
  if (!isUtf8(bytes)) throw new UserError(`${path}: it is not UTF-8 text. Nothing was changed.`);
  const name = JSON.stringify(entry[format.nameKey]);
  try {
    const result = addEntry(bytes.toString(), format, entry);
    if (typeof result === 'string') return { path, outcome: `added ${name}`, text: result };
    return { path, outcome: JSON.stringify(result) === JSON.stringify(entry) ? UP_TO_DATE : kept(`your ${name}`) };
  } catch (error) {
    if (!(error instanceof JsoncError)) throw error;
    throw new UserError(`${path}:${error.line}: ${error.message}. Nothing was changed.`);
  }
}

function planFile(path: string, text: string, owner: 'user' | 'ghostlink'): Step {
  const old = read(path)?.toString().replaceAll('\r\n', '\n');
  if (old === text) return { path, outcome: UP_TO_DATE };
  return old !== undefined && owner === 'user' ? { path, outcome: kept('yours') } : { path, outcome: 'written', text };
}

function write(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    // A rename would get past a file that is read-only.
    if (existsSync(path)) accessSync(path, constants.W_OK);
    replaceAtomically(followLinks(path), Buffer.from(text));
  } catch (error) {
    throw new UserError(`cannot write ${path}: ${causeOf(error)}`);
  }
}

/** Every file is read and checked before the first is written. */
export function init(args: InitArguments, elf: string | undefined): void {
  // On Windows npm installs a .cmd file, which cortex-debug cannot spawn.
  const { device = LPC2138, external = process.platform === 'win32' } = args;
  const project = describeProject(device, elf);
  const configuration = launchConfiguration(project, external);
  const steps = [
    planEntry('.vscode/launch.json', LAUNCH_FORMAT, configuration),
    ...(external ? [planEntry('.vscode/tasks.json', TASKS_FORMAT, serverTask(project))] : []),
    planFile(posix.normalize(project.svd), svdOf(device), 'ghostlink'),
    planFile(GDB_SCRIPT, gdbScript(project), 'user'),
  ];
  guardStdout();
  const say = (line: string): boolean => process.stdout.write(`${printable(line)}\n`);
  for (const { path, outcome, text } of steps) {
    if (text !== undefined) write(path, text);
    say(`${path}: ${outcome}`);
  }
  say(`In VS Code, with the Cortex-Debug extension, choose "${configuration.name}" and press F5.`);
}
