export { createPosterior } from './fit/posterior.js';
export { derivedQuantities, predictLightCurve, predictSed } from './fit/predictive.js';
export { minimize, sample } from './fit/run.js';
export { InputError } from './numerics/input-error.js';
export type { ElectronsRequest, LightCurveRequest, SedRequest, SedsRequest } from './project/file/schema.js';
export { defineProject, loadProject } from './project/load.js';
export { type MockOptions, mock } from './project/mock.js';
export { loadRun, type Outputs, type Run, type SimulateOptions, simulate } from './project/simulate.js';
