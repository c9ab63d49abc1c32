// Like every result, these are plain data that survive JSON: where a number does not exist it is null.
import type { SignatureName } from '../../fit/signatures/types.js';

/** A signature that a cause gets wrong, and the best cause does not. */
export interface MissedFeature {
  name: SignatureName;
  band: string | null;
  against: string | null;
  mjd: number | null;
  unit: string;
  /** In the data, and in the median of the cause's replicates. */
  observed: number;
  predicted: number;
  /** Their distance, in the replicates' standard deviations. */
  deviation: number;
}

/** Where a cause's prediction differs most clearly from the best one's. */
export interface Separation {
  /** In words, and in Hz. */
  band: string;
  nu: number;
  mjd: number;
  phase: 'before the flare' | 'on the rise' | 'near the peak' | 'in the decay' | 'after the flare';
  /** The cause's flux there over the best one's. */
  ratio: number;
  /** In standard deviations of both predictions and of one measurement to 5%. */
  significance: number;
}

/** One cause, against the best. */
export interface Cause {
  name: string;
  /** `undecided` is behind, but on fits that have not ended or converged, so that it may yet catch up. */
  status: 'best' | 'allowed' | 'undecided' | 'ruled out';
  /** Why, in words. */
  reason: string;
  /** Null, like the other numbers, if the model could not be evaluated. */
  lnZ: number | null;
  lnZError: number | null;
  /** Whether `lnZ` is Laplace's approximation from the fits, or comes from a posterior that has converged. */
  method: 'laplace' | 'sampled';
  /** The best cause's ln Z less this one's, and how much that must be to rule it out. */
  behind: number | null;
  margin: number | null;
  /** `behind`, if each normal and log-normal prior were three times as wide. */
  behindWider: number | null;
  /** These four are of its best fit. `passed` is that of the model checks, and `failed` names the datasets that fail. */
  chi2: number;
  converged: boolean;
  passed: boolean | null;
  failed: string[];
  /**
   * Each dataset's −2 ln L less the best cause's, which is Δχ² with the price of any fitted errors, and the share of the
   * flux that its fit adds to the errors.
   */
  datasets: { name: string; excess: number; systematic?: number }[];
  feature: MissedFeature | null;
  /** Null for the best cause, for one that is ruled out, and where every band is too faint to measure. */
  separation: Separation | null;
  /** The project file, the run folder of its best fit, and that of its posterior if one was begun. */
  file: string;
  fit: string;
  sample: string | null;
}

/** What `compareCauses` gives, and `causes.json` holds. */
export interface CauseComparison {
  /** The answer in a sentence, and the rest of it. */
  verdict: string;
  findings: string[];
  warnings: string[];
  /** Whether each cause's first two fits have ended. Otherwise the order is provisional. */
  finished: boolean;
  /** Whether more time would change nothing: all further fits, and the posteriors of the causes in the race, have ended. */
  complete: boolean;
  /** Whether the best cause passes the model checks. Null until its fit has ended. */
  described: boolean | null;
  /** Whether the best cause stays so under wider priors. */
  robust: boolean;
  name: string;
  folder: string;
  points: number;
  /** Best first. */
  causes: Cause[];
}
