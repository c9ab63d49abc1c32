import { dot, zeros } from '../../../numerics/lists.js';
import { amplitudeFactor, amplitudeHandle } from '../../amplitude.js';
import { normalMatrix } from '../../matrices.js';
import type { Evaluations } from '../../results.js';
import { withRole } from '../../roles.js';
import { coordinatesOf, type Posterior, thetaAt } from '../../target.js';

/** The residuals at x, and ln L to second order in the `stiff` coordinates, on their natural scales. */
export function misfitAt(posterior: Posterior, x: readonly number[], stiff: number[], evaluations: Evaluations) {
  const { likelihood } = posterior;
  evaluations.jacobians += (1 + stiff.length) / (1 + x.length);
  const { residuals, columns } = likelihood.jacobian(thetaAt(posterior, x), stiff);
  const slopes = stiff.map((k, i) => {
    const { dValue } = coordinatesOf(posterior)[k].at(x[k]);
    return columns[i].map((slope) => slope * dValue);
  });
  const amplitudes = withRole(posterior, 'amplitude');
  return {
    residuals,
    slopes,
    height: -dot(residuals, residuals) / 2,
    gradient: slopes.map((values) => -dot(values, residuals)),
    precision: normalMatrix(slopes, zeros(stiff.length)),
    /** For each amplitude that is far off, a better value of its unbounded coordinate. */
    rescaled: stiff.map((k, i) => {
      if (!amplitudes.includes(k)) return null;
      const handle = amplitudeHandle(posterior, k);
      const leverage = handle.leverage(x);
      const signal = columns[i].subarray(0, likelihood.points).map((slope) => slope * leverage);
      const factor = amplitudeFactor(signal, residuals);
      return factor === null ? null : handle.scaled(x, factor);
    }),
  };
}
