// Bundles the command, the library and the page into dist/, or into the folder that the first argument names.
import { copyFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build as buildPage } from 'vite';
import { buildCommand } from './build-command.js';
import { bundle } from './bundle.js';
import { ROOT } from './root.js';

const outdir = resolve(process.argv[2] ?? join(ROOT, 'dist'));

rmSync(outdir, { recursive: true, force: true });
await buildCommand(outdir);
await bundle({ index: 'src/cli/library/index.ts', 'scenario-worker': 'src/cli/testing/worker.ts' }, { dir: outdir });
copyFileSync(join(ROOT, 'src', 'cli', 'library', 'api.ts'), join(outdir, 'index.d.ts'));
await buildPage({ configFile: join(ROOT, 'ui', 'vite.config.js'), build: { outDir: join(outdir, 'ui') } });
