import type { FreeParameter } from '../../fit/problem.js';
import type { Chain, SampleResult } from '../../fit/results.js';
import { spaced } from '../../numerics/lists.js';
import type { Axis, Figure, Mark, Panel } from '../plot/figure.js';
import { plain } from '../plot/label.js';
import { parameterAxis } from './corner.js';

const MOST_STEPS = 400;
const MOST_LINES = 8;

function tracePanel(name: string, y: Axis, chains: Chain[], value: (chain: Chain, draw: number) => number): Panel {
  const shown = spaced([...chains.keys()], MOST_LINES);
  const lines = shown.flatMap((c, color) => {
    const chain = chains[c];
    const steps = spaced([...Array(Math.floor(chain.draws.length / chain.walkers)).keys()], MOST_STEPS);
    const walkers = spaced([...Array(chain.walkers).keys()], Math.floor(MOST_LINES / shown.length));
    return walkers.map((walker): Mark => {
      const series = {
        name: `Run ${c + 1}`,
        color,
        listed: true,
        x: steps.map((step) => step + 1),
        y: steps.map((step) => value(chain, step * chain.walkers + walker)),
      };
      return steps.length > 1 ? { kind: 'line', thin: true, ...series } : { kind: 'points', ...series };
    });
  });
  const divergent = chains.flatMap((chain) =>
    spaced(chain.divergent, MOST_STEPS).map((draw) => [draw + 1, value(chain, draw)]),
  );
  const [x, at] = [divergent.map(([draw]) => draw), divergent.map(([, each]) => each)];
  const flags: Mark[] = x.length
    ? [{ kind: 'points', name: 'Divergent', color: 'ink', symbol: 2, listed: true, x, y: at }]
    : [];
  return { name, y, height: 7.5, marks: [...lines, ...flags] };
}

export function traceFigure(parameters: FreeParameter[], { chains, names }: SampleResult): Figure[] {
  if (!chains[0]?.draws.length) return [];
  const panels = [
    ...parameters.map((parameter) => {
      const k = names.indexOf(parameter.name);
      return tracePanel(parameter.name, parameterAxis(parameter), chains, (chain, draw) => chain.draws[draw][k]);
    }),
    tracePanel('log density', { name: plain('Log density') }, chains, (chain, draw) => chain.logDensity[draw]),
  ];
  const half = Math.ceil(panels.length / 2);
  const x = { name: plain('Stored step') };
  const stacks = [panels.slice(0, half), panels.slice(half)]
    .filter((each) => each.length)
    .map((each) => ({ x, panels: each }));
  const walkers = chains[0].walkers > 1 ? ' A few walkers of each ensemble are shown.' : '';
  const caption = `Independent runs should overlap, with no drift and no long flat stretches.${walkers}`;
  return [{ name: 'traces', title: 'Traces', caption, stacks }];
}
