import { InputError } from './input-error.js';

/**
 * Valid parameters that the solver cannot follow, for want of memory or of digits. The model exists there, so a
 * likelihood counts this as a failure, where values that the model refuses simply have no likelihood.
 */
export class SolverLimit extends InputError {}
