// How often the intervals hold the truth on flickering flares, when the flicker is modelled and when it is not:
//   node bench/calibration/flicker.mjs [REPLICATES] [flicker | systematic | none]...
// The flares are those of `flarefit calibrate bench/calibration/flicker.yaml`. Their posteriors are cut short of
// convergence, since a rank among a hundred independent draws is enough to tell coverage.
import { fileURLToPath } from 'node:url';
import { median } from 'simple-statistics';
import { checkModel } from '../../dist/fit/diagnostics/model-checks.js';
import { createPosterior, loadProject, sample } from '../../dist/index.js';
import { summarizeReplicates } from '../../dist/project/run-folder/coverage.js';
import { simulateReplicate } from '../../dist/project/run-folder/replicates.js';

const SEED = 1;
const EVALUATIONS_PER_PARAMETER = 1400;
const [count = 100, ...chosen] = process.argv.slice(2);
const project = await loadProject(fileURLToPath(new URL('flicker.yaml', import.meta.url)));

const withoutFlicker = (problem) => ({
  ...problem,
  free: problem.free.filter(({ name }) => !name.includes('.flicker_')),
  datasets: problem.datasets.map(({ flicker: _flicker, ...dataset }) => dataset),
});

function withSystematic(problem) {
  const prior = { unit: '', value: 0.1, prior: 'log-uniform', min: 0.005, max: 1 };
  const added = problem.datasets.map(({ name }) => ({ name: `${name}.systematic`, ...prior }));
  const values = Object.fromEntries(added.map(({ name, value }) => [name, value]));
  return { ...problem, free: [...problem.free, ...added], parameters: { ...problem.parameters, ...values } };
}

const NOISE = {
  flicker: (problem) => problem,
  systematic: (problem) => withSystematic(withoutFlicker(problem)),
  none: withoutFlicker,
};

const percent = (share) => `${Math.round(100 * share)}%`;

for (const noise of chosen.length ? chosen : Object.keys(NOISE)) {
  const replicates = [];
  const sizes = [];
  const warned = { misfit: 0, correlated: 0, outliers: 0 };
  for (let index = 0; index < Number(count); index++) {
    const simulated = simulateReplicate(project, SEED, index);
    const problem = NOISE[noise](simulated.problem);
    const budget = { chains: 2, starts: 4, maxEvaluations: EVALUATIONS_PER_PARAMETER * problem.free.length };
    const result = await sample(createPosterior(problem), { seed: simulated.seed, workers: 1, ...budget });
    const draws = result.chains.flatMap((chain) => chain.draws);
    const known = result.names.filter((name) => name in simulated.truth);
    const of = (value) => Object.fromEntries(known.map((name) => [name, value(name)]));
    const below = (name) => draws.filter((draw) => draw[result.names.indexOf(name)] < simulated.truth[name]).length;
    const [truth, rank] = [of((name) => simulated.truth[name]), of((name) => below(name) / draws.length)];
    replicates.push({ index, converged: result.converged, verdict: result.verdict, truth, rank });

    const { datasets, outliers } = checkModel(problem, result);
    warned.misfit += datasets.some(({ misfit }) => misfit);
    warned.correlated += datasets.some(({ correlated }) => correlated);
    warned.outliers += outliers.length > 0;
    sizes.push(Math.min(...Object.values(result.parameters).map(({ ess }) => ess)));
    console.error(noise, index, Math.round(sizes[index]), JSON.stringify(rank));
  }
  const { parameters, verdict } = summarizeReplicates(replicates, replicates.length, SEED);
  console.log(`\nNoise: ${noise}. ${verdict}`);
  console.log(`Least effective sample size, median over the flares: ${Math.round(median(sizes))}. Warned:`, warned);
  console.log('| parameter | in 68% | in 95% | p(uniform) |\n|---|---|---|---|');
  for (const [name, { coverage68, coverage95, pValue }] of Object.entries(parameters))
    console.log(
      `| \`${name}\` | ${percent(coverage68.rate)} | ${percent(coverage95.rate)} | ${pValue.toPrecision(2)} |`,
    );
}
