// Replaces the modules that use @stdlib with one file each. Its functions come in hundreds of tiny packages, which
// would take 40 MB in every installation, and every command and worker a fifth of a second to load.
// Each is bundled with all that it imports, so it must import nothing of ours, which would be in the build twice.
import { appendFileSync } from 'node:fs';
import { build } from 'esbuild';
import { licencesIn } from './licences.mjs';

for (const name of ['numerics/special', 'fit/diagnostics/significance']) {
  const outfile = `dist/${name}.js`;
  const { metafile } = await build({
    entryPoints: [`src/${name}.ts`],
    outfile,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'node20',
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
  });
  appendFileSync(outfile, licencesIn(metafile));
}
