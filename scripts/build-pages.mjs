// Bundles the scripts and the style that pages carry inline, and copies the font that PDF figures embed.
import { copyFile, readFile } from 'node:fs/promises';
import { build } from 'esbuild';

const OUT = 'dist/report/assets';
const FONT = 'node_modules/@expo-google-fonts/arimo';

/** The licences of the packages in a bundle, which ask to travel with their code. */
async function notices(inputs) {
  const folders = new Set(inputs.map((path) => path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0]).filter(Boolean));
  const texts = await Promise.all([...folders].map((folder) => readFile(`${folder}/LICENSE`, 'utf8')));
  return `/*!\n${[...new Set(texts)].join('\n').replaceAll('*/', '* /')}*/`;
}

for (const entry of ['report.ts', 'explore.ts', 'style.css']) {
  const options = {
    entryPoints: [`src/report/browser/${entry}`],
    outdir: OUT,
    bundle: true,
    minify: true,
    target: 'es2023',
  };
  const { metafile } = await build({ ...options, metafile: true, write: false });
  const used = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(([, input]) => input.bytesInOutput);
  await build({ ...options, footer: { js: await notices(used.map(([path]) => path)) } });
}
await copyFile(`${FONT}/400Regular/Arimo_400Regular.ttf`, `${OUT}/upright.ttf`);
await copyFile(`${FONT}/400Regular_Italic/Arimo_400Regular_Italic.ttf`, `${OUT}/italic.ttf`);
await copyFile(`${FONT}/LICENSE_FONT`, `${OUT}/font-licence.txt`);
