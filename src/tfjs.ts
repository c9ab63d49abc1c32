import { customGrad, type GradSaveFunc, mul, type Scalar, scalar, Tensor, tensor1d } from '@tensorflow/tfjs-core';
import type { Target } from './fit/target.js';
import { InputError } from './numerics/input-error.js';

/**
 * A posterior's log density as a TensorFlow.js operation, with flarefit's exact gradient as its own.
 *
 * It takes a vector in the posterior's unbounded coordinates. They are of order one, so TensorFlow's float32 holds
 * them where it could hold neither a luminosity nor a date; the model itself still runs in double precision.
 */
export function logDensityOp(posterior: Required<Pick<Target, 'start' | 'gradient'>>): (x: Tensor) => Scalar {
  const size = posterior.start.length;
  return customGrad((x: Tensor | GradSaveFunc) => {
    if (!(x instanceof Tensor) || x.rank !== 1 || x.size !== size) {
      throw new InputError(
        `The operation takes one vector of ${size} coordinates.`,
        'Start from tensor1d([...posterior.start]).',
      );
    }
    const { value, gradient } = posterior.gradient(Float64Array.from(x.dataSync()));
    return {
      value: scalar(value),
      gradFunc: (upstream: Scalar) => mul(upstream, tensor1d(Float32Array.from(gradient))),
    };
  });
}
