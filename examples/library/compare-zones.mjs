// Did the flare need an accelerator? Compares the evidence for one zone and for two, on the same data.
// usage: node examples/library/compare-zones.mjs
import { fileURLToPath } from 'node:url';
import { createPosterior, loadProject, sample } from 'flarefit';

const models = { 'one zone': 'one-zone.yaml', 'two zones': '../simulated-flare/flare.yaml' };
const table = {};
for (const [name, file] of Object.entries(models)) {
  const project = await loadProject(fileURLToPath(new URL(file, import.meta.url)));
  const { verdict, evidence, best } = await sample(createPosterior(project), { seed: 1 });
  console.log(`${name}: ${verdict}`);
  table[name] = { 'ln Z': evidence?.logZ, error: evidence?.error, 'χ²': best.chi2, points: best.points };
}
console.table(table);
