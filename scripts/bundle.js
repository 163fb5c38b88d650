import { isAbsolute } from 'node:path';
import { build } from 'rolldown';
import { ROOT } from './root.js';

/**
 * Bundling turns enums into numbers and leaves each `const` a constant. V8 needs both for the machine's speed.
 * @param {import('rolldown').InputOption} input @param {import('rolldown').OutputOptions} output
 * @param {import('rolldown').InputOptions} [options]
 */
export const bundle = (input, output, options) =>
  build({
    cwd: ROOT,
    input,
    platform: 'node',
    external: (name, importer) => importer !== undefined && !name.startsWith('.') && !isAbsolute(name),
    transform: { target: 'node20.19' },
    optimization: { inlineConst: { mode: 'all', pass: 3 } },
    ...options,
    output,
  });
