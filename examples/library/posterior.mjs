// Samples a flare's posterior, and predicts a band that nobody observed.
// usage: node examples/library/posterior.mjs [PROJECT]
import { fileURLToPath } from 'node:url';
import { createPosterior, derivedQuantities, loadProject, predictLightCurve, sample } from 'flarefit';

const [path = fileURLToPath(new URL('../simulated-flare/flare.yaml', import.meta.url))] = process.argv.slice(2);
const project = await loadProject(path);
const result = await sample(createPosterior(project), { seed: 1 });
console.log([result.verdict, ...result.warnings].join('\n'));
console.table(result.parameters, ['q16', 'median', 'q84', 'unit']);

if (result.converged) {
  console.table(derivedQuantities(project, result), ['name', 'value', 'error', 'unit']);
  const times = [4000, 8000, 12000, 16000];
  const { q16, median, q84 } = predictLightCurve(project, result, { band: ['15 keV', '50 keV'], times });
  console.table(times.map((time, i) => ({ time, q16: q16[i], median: median[i], q84: q84[i] })));
}
