import type { DrawOptions } from '../fit/draws.js';
import { lightCurveBand, sedBand } from '../fit/predictive.js';
import type { Band, FitResult, SampleResult } from '../fit/results.js';
import { readLightCurve, readSpectrum } from './file/outputs.js';
import { Place } from './file/place.js';
import { type LightCurveRequest, lightcurveRequest, type SedRequest, sedRequest } from './file/schema.js';
import { validate } from './file/validate.js';
import type { Project } from './project.js';

/** How a prediction is drawn and dated. */
export interface PredictionOptions extends DrawOptions {
  /** The MJD that observer times count from. Default: each draw's own t0. */
  origin?: number;
}

/** A light curve with the uncertainty of a posterior or a fit. The request is that of `Run.lightcurve`. */
export function predictLightCurve(
  project: Project,
  result: FitResult | SampleResult,
  request: LightCurveRequest,
  options: PredictionOptions = {},
): Band & { time: number[] } {
  const root = new Place();
  const { channel, times, exposure, view } = readLightCurve(validate(lightcurveRequest, request, root), project, root);
  return { time: times, ...lightCurveBand(project, result, channel, times, { ...options, exposure, view }) };
}

/** νF_ν with the uncertainty of a posterior or a fit. The request is that of `Run.sed`. */
export function predictSed(
  project: Project,
  result: FitResult | SampleResult,
  request: SedRequest,
  options: PredictionOptions = {},
): Band & { nu: number[] } {
  const root = new Place();
  const { nu, exposure, view } = readSpectrum(validate(sedRequest, request, root), project, root);
  return { nu, ...sedBand(project, result, nu, request.time, { ...options, exposure, view }) };
}
