#!/usr/bin/env node
/**
 * The executable. A test suite starts it once for each run, so it does without Node's loader of ES modules, and loads
 * the command as one script, with the bytecode that the build kept. V8 refuses bytecode from another version of Node,
 * and compiles the script instead.
 */
const { readFileSync }: typeof import('node:fs') = require('node:fs');
const { join }: typeof import('node:path') = require('node:path');
const { Script }: typeof import('node:vm') = require('node:vm');

const SOURCE = join(__dirname, 'command.cjs');
const BYTECODE = join(__dirname, 'command.bytecode');

function bytecode(): Buffer | undefined {
  try {
    return readFileSync(BYTECODE);
  } catch {
    return undefined;
  }
}

const script = new Script(readFileSync(SOURCE, 'utf8'), { filename: SOURCE, cachedData: bytecode() });
// The parts that are loaded later require this one.
const command = { exports: {}, loaded: true } as NodeJS.Module;
require.cache[SOURCE] = command;
script.runInThisContext()(command.exports, require, SOURCE);

module.exports = { script, BYTECODE };
