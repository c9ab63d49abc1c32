import type { Chain, SampleResult } from '../../fit/results.js';
import type { Project } from '../project.js';
import { encodeNetcdf, type NetcdfGroup, type Variable } from './netcdf.js';
import type { Manifest } from './run.js';

/**
 * The posterior in ArviZ's InferenceData layout. A chain is an independent run, so that ArviZ's R-hat is across
 * runs as ours is. An ensemble's walkers are laid end to end: interleaved, they would hide their autocorrelation.
 */
export function encodeArviz(project: Project, result: SampleResult, manifest: Manifest): Promise<Uint8Array> {
  const { chains } = result;
  const length = chains[0].draws.length;
  const dimensions = { chain: chains.length, draw: length };
  const attributes = {
    created_at: manifest.created,
    inference_library: 'flarefit',
    inference_library_version: manifest.versions.flarefit,
    sampler: result.sampler,
    seed: String(result.seed),
    walkers: String(chains[0].walkers),
    converged: String(result.converged),
  };
  const gather = (pick: (chain: Chain, draw: number) => number) =>
    Float64Array.from({ length: chains.length * length }, (_, i) => {
      const chain = chains[Math.floor(i / length)];
      const steps = length / chain.walkers;
      const place = i % length;
      return pick(chain, (place % steps) * chain.walkers + Math.floor(place / steps));
    });
  const variable = (name: string, values: Variable['values'], units = ''): Variable => ({
    name,
    dimensions: ['chain', 'draw'],
    values,
    attributes: units ? { units } : {},
  });

  const divergent = new Map(chains.map((chain) => [chain, new Set(chain.divergent)]));
  const statistics = [
    variable(
      'lp',
      gather((chain, i) => chain.logDensity[i]),
    ),
  ];
  if (result.sampler === 'nuts') {
    statistics.push(variable('diverging', Int8Array.from(gather((chain, i) => Number(divergent.get(chain)?.has(i))))));
  }
  const parameters = result.names.map((name, k) =>
    variable(
      name,
      gather((chain, i) => chain.draws[i][k]),
      result.parameters[name].unit,
    ),
  );
  const observed: NetcdfGroup = {
    attributes,
    dimensions: Object.fromEntries(project.datasets.map(({ rows }, i) => [`row_${i}`, rows.length])),
    variables: project.datasets.map(({ name, rows }, i) => ({
      name,
      dimensions: [`row_${i}`],
      values: Float64Array.from(rows, ({ flux }) => flux),
    })),
  };
  return encodeNetcdf({
    posterior: { dimensions, attributes, variables: parameters },
    sample_stats: { dimensions, attributes, variables: statistics },
    observed_data: observed,
  });
}
