// usage: node bench/am3.mjs [CASE...]
// The one-zone reference cases with photons, here and in AM3. PYTHON names an interpreter that can import it.
// AM3's photons escape in 3R/4c, and its time step is halved until the answer changes by under 1%. To get it:
//   micromamba create -n am3 -c conda-forge am3
//   micromamba run -n am3 npm run bench -- am3
import { spawnSync } from 'node:child_process';
import { loadProject, simulate } from '../dist/index.js';
import { flareScope, setUpFlare } from '../dist/model/electrons/flare.js';
import { sphereVolume } from '../dist/model/electrons/spectrum.js';
import { evolve } from '../dist/model/evolution/evolve.js';
import { RESOLUTIONS } from '../dist/model/resolution.js';
import { resolveParameters, Values } from '../dist/model/resolve.js';
import { scoped } from '../dist/numerics/arena.js';
import { SPEED_OF_LIGHT } from '../dist/numerics/constants.js';
import { locate } from '../dist/numerics/curve.js';
import { scalar } from '../dist/numerics/tensor.js';
import { inProject, line, median, race } from './support.mjs';

const CASES = process.argv.length > 2 ? process.argv.slice(2) : ['short-pulse', 'second-order', 'pairs'];
/** AM3 has converged when halving its step changes it by less than the first. It is timed within the second of that. */
const [CONVERGED, ENOUGH] = [0.01, 0.05];
const MOST_HALVINGS = 8;
const python = process.env.PYTHON ?? 'python3';

function inAm3(setting, step) {
  const script = inProject('bench/am3_flare.py');
  const { stdout, stderr, status } = spawnSync(python, [script, JSON.stringify(setting), step], { encoding: 'utf8' });
  if (status !== 0) throw new Error(`AM3 failed:\n${stderr.slice(-2000)}`);
  return { step, ...JSON.parse(stdout.trim().split('\n').at(-1)) };
}

/** The energy density of the blob's photons per unit ln ν, on flarefit's own nodes, at some comoving times. */
const inFlarefit = (project, times) =>
  scoped(() => {
    const values = new Values(project);
    const flare = setUpFlare(values, '', project.model, RESOLUTIONS.default);
    const { segments, photons } = evolve(flare, scalar(times.at(-1)));
    const { nodes, energy } = photons;
    const volume = sphereVolume(flareScope(values, '').get('R_rad_start')).value;
    const lnEnergy = Array.from({ length: nodes.count }, (_, s) => nodes.spacing * (nodes.first + s));
    const densities = times.map((time) => {
      const index = segments.findLastIndex(({ start }) => start.value < time);
      const { start, unit, mesh } = segments[index];
      const { first, weights } = mesh.around(scalar((time - start.value) / unit.value));
      const column = segments.slice(0, index).reduce((sum, earlier) => sum + earlier.mesh.nodes, first);
      const at = (s) => weights.toArray().reduce((sum, w, k) => sum + w * energy.get(s * energy.cols + column + k), 0);
      return lnEnergy.map((_, s) => at(s) / volume);
    });
    return { lnEnergy, densities };
  });

/** A run's spectra at other energies, by straight lines between its own. */
const onNodes = ({ lnEnergy, densities }, nodes) =>
  densities.map((spectrum) =>
    nodes.map((x) => {
      const i = locate(lnEnergy, x);
      const share = (x - lnEnergy[i]) / (lnEnergy[i + 1] - lnEnergy[i]);
      return share >= 0 && share <= 1 ? spectrum[i] + share * (spectrum[i + 1] - spectrum[i]) : 0;
    }),
  );

/** The largest |value − truth| / (truth + peak / 10) in any spectrum, and the median ratio above a hundredth of the peak. */
function compare(spectra, truths) {
  const points = truths.flatMap((truth, t) => truth.map((value, i) => [spectra[t][i], value, Math.max(...truth)]));
  return {
    worst: Math.max(...points.map(([found, truth, peak]) => Math.abs(found - truth) / (truth + peak / 10))),
    ratio: median(points.filter(([, truth, peak]) => truth > peak / 100).map(([found, truth]) => found / truth)),
  };
}

async function compareOn(name) {
  const project = await loadProject(inProject(`test/fixtures/reference/photons/${name}.yaml`));
  const parameters = resolveParameters(project);
  const { TStop_Inj: stop, R_rad_start: radius, beam_obj: doppler, z_cosm: redshift } = parameters;
  const crossing = radius / SPEED_OF_LIGHT;
  // Halfway through the injection, at its end, and about R/c later: each at the end of one of AM3's steps.
  const longest = stop / 2 / Math.ceil((2 * stop) / crossing);
  const times = [stop / 2, stop, stop + longest * Math.round(crossing / longest)];
  const last = Math.max(...project.outputs.lightcurves.flatMap((curve) => curve.times));

  const runs = [inAm3({ parameters, times, duration: times[2] }, longest)];
  do {
    if (runs.length > MOST_HALVINGS) throw new Error(`AM3 has not converged on ${name}`);
    runs.push(inAm3({ parameters, times, duration: times[2] }, runs.at(-1).step / 2));
  } while (compare(runs.at(-2).densities, runs.at(-1).densities).worst > CONVERGED);
  const converged = runs.at(-1);
  const { step } = runs.find(({ densities }) => compare(densities, converged.densities).worst < ENOUGH);

  const ours = () => race({ ours: () => simulate(project).outputs() }, 5).ours / 1000;
  const theirs = () => inAm3({ parameters, times, duration: (last * doppler) / (1 + redshift) }, step).seconds;
  const [before, between, after] = [ours(), theirs(), ours()];
  const ratio = (2 * between) / (before + after);
  const own = inFlarefit(project, times);
  const agreement = compare(onNodes(converged, own.lnEnergy), own.densities);
  const cells = [
    agreement.ratio.toFixed(2),
    `${(100 * agreement.worst).toFixed(0)}%`,
    (step / crossing).toPrecision(2),
  ];
  line(name, ...cells, ratio.toFixed(0));
}

if (spawnSync(python, ['-c', 'import am3']).status === 0) {
  line('AM3 over flarefit', 'median ratio', 'worst error', 'step, in R/c', 'time');
  for (const name of CASES) await compareOn(name);
} else console.log(`${python} cannot import AM3. Set PYTHON to an interpreter that can.`);
