// Makes the README's picture from a run of the simulated example. It needs a build, and Poppler's pdftocairo.
// Usage: node docs/images/make-fit.mjs RUN
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readRunFolder, resultFigures, writeFigure } from '../../dist/index.js';

const { project, result } = await readRunFolder(process.argv[2]);
const [lightcurves, sed] = resultFigures(project, result);
const [curves, spectrum] = [lightcurves.stacks[0], sed.stacks[0]];
curves.panels = curves.panels
  .filter(({ name }) => !name.endsWith('residuals'))
  .map((panel) => ({ ...panel, height: 9 }));
spectrum.panels[0].height = 9 * curves.panels.length - spectrum.panels[1].height;
spectrum.panels[0].marks = spectrum.panels[0].marks.filter(({ thin }) => !thin);

const folder = mkdtempSync(join(tmpdir(), 'flarefit-'));
const [, pdf] = await writeFigure({ ...lightcurves, stacks: [curves, spectrum] }, folder, { width: 240 });
execFileSync('pdftocairo', ['-png', '-singlefile', '-scale-to', '1700', pdf, 'docs/images/fit']);
rmSync(folder, { recursive: true });
