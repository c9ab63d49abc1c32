import { add } from '../../numerics/elementwise.js';
import { type Tensor, zeros } from '../../numerics/tensor.js';
import { physicsOf } from '../processes/physics.js';
import type { Light } from '../processes/process.js';
import { type Cloud, type Sphere, sphereOf } from '../radiation/sphere.js';

/** The comoving ln ν, about 1 kHz, below which nothing is asked of a snapshot. */
const LOWEST = 7;

/** One blob at one moment: a flare at its brightest, or a steady blob. */
export class Snapshot {
  readonly sphere: Sphere;
  private readonly lights = new Map<Sphere, { scattered: boolean; light: Light }[]>();

  /** `age` is how long a flare had run by then: Infinity after a quiet state, and undefined for a steady blob. */
  constructor(
    readonly name: string,
    cloud: Cloud,
    readonly age?: number,
  ) {
    this.sphere = sphereOf({ ...cloud, cache: {} }, LOWEST);
  }

  /** Its unabsorbed νL_ν, or another sphere's, at a rising column of ln ν: all of it, or what is or is not scattered. */
  light(lnNu: Tensor, { of = this.sphere, scattered }: { of?: Sphere; scattered?: boolean } = {}): Tensor {
    const lights =
      this.lights.get(of) ??
      physicsOf(of.model).emissions.flatMap((emission) =>
        Object.values(emission.shine(of, false)).map((light) => ({
          light,
          scattered: emission.components[0].scattered,
        })),
      );
    this.lights.set(of, lights);
    const parts = lights.filter((one) => scattered === undefined || one.scattered === scattered);
    return add(zeros(lnNu.size, 1), ...parts.map(({ light }) => light.table(lnNu)));
  }
}
