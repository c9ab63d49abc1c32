// A whole process in one file: a steady drag on the electrons, whose energy comes out as one broad line.
import type { Process } from '../../src/model/processes/process.js';
import { REST_ENERGY } from '../../src/numerics/constants.js';
import { div, exp, mul, square, sub } from '../../src/numerics/elementwise.js';
import { product } from '../../src/numerics/linear.js';

const LINE = Math.log(1e19);

export const drag: Process = {
  name: 'drag',
  switches: [{ key: 'drag', option: 'drag', default: false, label: 'drag', description: 'A toy loss' }],
  isOn: (model) => Reflect.get(model, 'drag') === true,
  parameters: { t_drag: { unit: 's', above: 0, meaning: 'time in which drag takes 1/e of the energy' } },
  losses: () => [
    {
      label: (zone) => `${zone} drag`,
      kind: 'cooling',
      rate: ({ scope }, { gamma }) => div(sub(1, div(1, gamma)), scope.get('t_drag')),
    },
  ],
  emission: () => ({
    components: [{ name: 'line', label: 'Line', scattered: false }],
    shine({ scope, grid, electrons }) {
      const power = mul(product(sub(grid.gamma, 1), electrons), div(REST_ENERGY, scope.get('t_drag')));
      return { line: { table: (lnNu) => mul(exp(mul(square(sub(lnNu, LINE)), -Math.PI)), power) } };
    },
  }),
  warnings: ({ sphere }) => ((sphere.scope.optional('t_drag')?.value ?? Infinity) < 100 ? ['the drag is absurd.'] : []),
};
