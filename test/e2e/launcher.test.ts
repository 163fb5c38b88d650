import { execFileSync } from 'node:child_process';
import { cpSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { compile } from '../support/assemble.js';
import { Child, COMMAND, ROOT, scratchFile, scratchFolder } from '../support/command.js';

it('V8 takes the bytecode that the build kept', () => {
  const probe = `
    process.argv.push('ghostlink', 'svd', '--output', ${JSON.stringify(join(scratchFolder(), 'chip.svd'))});
    console.log(require(${JSON.stringify(COMMAND)}).script.cachedDataRejected);`;
  expect(execFileSync(process.execPath, ['-e', probe], { encoding: 'utf8' })).toMatch(/^false$/m);
});

it('the command runs when its bytecode is from another version of Node', async () => {
  const folder = scratchFolder();
  for (const name of ['ghostlink.cjs', 'command.cjs']) cpSync(join(dirname(COMMAND), name), join(folder, name));
  symlinkSync(join(ROOT, 'package.json'), join(folder, 'package.json'));
  writeFileSync(join(folder, 'command.bytecode'), Buffer.alloc(4096, 1));
  const image = scratchFile('program.elf', compile('int main(void) { return 7; }').elf);
  const child = new Child(join(folder, 'ghostlink.cjs'), ['run', image]);
  child.process.stdin?.end();
  expect(await child.exited).toBe(7);
});
