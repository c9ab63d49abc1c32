// Makes the manual's pictures from the tutorial's folders. It needs a build, and Poppler's pdftocairo.
// usage: node docs/images/make.mjs examples/oj287-2017
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { comparisonFigures, readCauses, readRunFolder, resultFigures, writeFigure } from '../../dist/index.js';

async function picture(name, figure, width, pixels) {
  const folder = mkdtempSync(join(tmpdir(), 'flarefit-'));
  const [, pdf] = await writeFigure(figure, folder, { width });
  execFileSync('pdftocairo', ['-png', '-singlefile', '-scale-to', String(pixels), pdf, `docs/images/${name}`]);
  rmSync(folder, { recursive: true });
}

/** Three of the light curves, without their residuals. */
function shortened({ stacks: [curves] }) {
  const panels = curves.panels.filter(({ name }) => ['soft', 'hard', 'veritas'].includes(name));
  return { ...curves, panels: panels.map((one) => ({ ...one, height: 10 })) };
}

const { project, result } = await readRunFolder(join(process.argv[2], 'flare-fit'));
const { lightcurves, sed } = Object.fromEntries(resultFigures(project, result).map((one) => [one.name, one]));
const [, night] = sed.stacks;
const [spectrum, residuals] = night.panels;
const beside = { ...night, panels: [{ ...spectrum, height: 30 - residuals.height }, residuals] };
await picture('oj287', { ...lightcurves, stacks: [shortened(lightcurves), beside] }, 240, 1700);

const folder = join(process.argv[2], 'flare-causes');
const fits = readCauses(folder).causes.map(async ({ name, fit }) => ({
  ...(await readRunFolder(join(folder, basename(fit)))),
  name,
}));
const [compared] = comparisonFigures(await Promise.all(fits));
await picture('oj287-causes', { ...compared, stacks: [shortened(compared)] }, 176, 1400);
