export { createPosterior } from './fit/posterior.js';
export { derivedQuantities, predictLightCurve, predictSed } from './fit/predictive.js';
export { minimize, sample } from './fit/run.js';
export { InputError } from './numerics/input-error.js';
export { defineProject, loadProject } from './project/load.js';
