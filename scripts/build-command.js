// Builds the command as src/cli/launcher.cts loads it: a script with all that `run` needs, its bytecode, and the rest.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundle } from './bundle.js';
import { ROOT } from './root.js';

const DEMO = join(ROOT, 'firmware', 'images', 'dpp-mixed-spy.elf');

/** @param {string} character */
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** @param {string} outdir */
export async function buildCommand(outdir) {
  const launcher = join(outdir, 'ghostlink.cjs');
  await bundle('src/cli/launcher.cts', { file: launcher, format: 'cjs' });
  chmodSync(launcher, 0o755);

  await bundle(
    { command: 'src/cli/main.ts' },
    { dir: outdir, format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: '[name].cjs', minify: true },
    { preserveEntrySignatures: false },
  );
  const path = join(outdir, 'command.cjs');
  // ASCII needs no decoding.
  const body = readFileSync(path, 'utf8').replace(/[\u0080-\uffff]/g, escaped);
  writeFileSync(path, `(function (exports, require, __filename) {${body}\n})`);

  // V8 compiles a function when it is first called, so the bytecode is taken after a run that reaches the translator.
  // Bytecode that was made under other flags would be refused, so that run sets none.
  const keepBytecode = `
    process.argv.push('ghostlink', 'run', ${JSON.stringify(DEMO)}, '--for', '300ms');
    require('node:v8').setFlagsFromString = () => {};
    const { script, BYTECODE } = require(${JSON.stringify(launcher)});
    process.on('exit', () => require('node:fs').writeFileSync(BYTECODE, script.createCachedData()));`;
  execFileSync(process.execPath, ['-e', keepBytecode], { stdio: ['ignore', 'ignore', 2] });
}
