import { PROCESSES } from './processes/list.js';

/** Shapes of an electron spectrum, and the parameters each needs beside `gmin` and `gmax`. */
export const SHAPES = {
  pl: ['p'],
  plc: ['p', 'gamma_cut'],
  superexp: ['p', 'gamma_cut', 'a'],
  bkn: ['p', 'p_1', 'gamma_break'],
  lp: ['s', 'r', 'gamma0_log_parab'],
  lppl: ['s', 'r', 'gamma0_log_parab'],
  lep: ['r', 'gamma_p'],
} as const;

export type ShapeName = keyof typeof SHAPES;

/** Shapes of a time profile, and the parameters each needs. A spline also has `z1` and so on, one fewer than its knots. */
export const PROFILES = {
  exponential: ['t_peak', 't_rise', 't_decay'],
  gaussian: ['t_peak', 't_width'],
  spline: ['roughness'],
} as const;

export interface ParameterInfo {
  /**
   * The part of the model that reads it: observer, radiator, expansion, injection, shape, population, profile,
   * accelerator, or the name of the first process that declares it.
   */
  part: string;
  unit: string;
  meaning: string;
  /** Values must be greater than `above`, at least `min` and at most `max`. */
  above?: number;
  min?: number;
  max?: number;
  default?: number;
  /** What leaving it out means. With neither this nor a default, its part requires it. */
  absent?: string;
  /** Whether it belongs to the galaxy, so that no flare or steady component has its own. */
  sourceWide?: boolean;
  /**
   * How it acts, for a minimizer or a sampler to exploit. An `amplitude` scales the number of electrons, an `onset`
   * shifts a flare in time, and the electrons' equation is linear in the inverse of a `time scale`.
   */
  role?: 'amplitude' | 'onset' | 'time scale';
}

// biome-ignore format: a table
const table = {
  z_cosm: { part: 'observer', sourceWide: true, unit: '', min: 0, max: 10, meaning: 'redshift' },
  beam_obj: { part: 'observer', unit: '', above: 0, meaning: 'Doppler factor δ' },
  t0: { part: 'observer', role: 'onset', unit: 'MJD', absent: 'undated: cannot meet dated data', meaning: 'date of t_obs = 0' },
  H0: { part: 'observer', sourceWide: true, unit: 'km/s/Mpc', above: 0, default: 67.77, meaning: 'Hubble constant' },
  Om0: { part: 'observer', sourceWide: true, unit: '', min: 0, max: 1, default: 0.30712, meaning: 'matter density Ωm (flat ΛCDM)' },
  distance: { part: 'observer', sourceWide: true, unit: 'cm', above: 0, absent: 'from z_cosm', meaning: 'luminosity distance' },
  BulkFactor: { part: 'observer', unit: '', min: 1, absent: 'beam_obj', meaning: 'bulk Lorentz factor Γ' },
  theta: { part: 'observer', unit: 'deg', min: 0, max: 180, absent: 'beam_obj is given', meaning: 'viewing angle' },

  n_H: { part: 'galaxy', sourceWide: true, unit: 'cm-2', min: 0, max: 1e25, absent: 'no absorption', meaning: "the Galaxy's column of hydrogen" },
  E_BV: { part: 'galaxy', sourceWide: true, unit: 'mag', min: 0, max: 10, absent: 'no extinction', meaning: "the Galaxy's reddening E(B−V)" },

  B_rad: { part: 'radiator', unit: 'G', above: 0, meaning: 'magnetic field in the radiator' },
  R_rad_start: { part: 'radiator', unit: 'cm', above: 0, meaning: 'radius of the radiator' },
  R_H_rad_start: { part: 'radiator', unit: 'cm', min: 0, default: 1e17, meaning: 'starting place along the jet' },
  T_esc_rad: { part: 'radiator', role: 'time scale', unit: 'R/c', above: 0, absent: 'no escape', meaning: 'escape time from the radiator' },
  Esc_Index_rad: { part: 'radiator', unit: '', min: -2, max: 2, default: 0, meaning: 'its power of γ' },
  duration: { part: 'radiator', unit: 's', above: 0, absent: 'covers data and outputs', meaning: 'simulated time' },

  t_jet_exp: { part: 'expansion', unit: 's', min: 0, default: 0, meaning: 'start of the expansion' },
  beta_exp_R: { part: 'expansion', unit: 'c', min: 0, max: 1, meaning: 'speed of the expansion' },
  m_B: { part: 'expansion', unit: '', min: 0, max: 3, default: 1, meaning: 'the field falls as R^−m_B' },

  L_inj: { part: 'injection', role: 'amplitude', unit: 'erg/s', min: 0, meaning: 'injected power' },
  L_quiet: { part: 'injection', role: 'amplitude', unit: 'erg/s', min: 0, absent: 'both zones start empty', meaning: 'power injected at all times' },
  TStart_Inj: { part: 'injection', unit: 's', min: 0, default: 0, meaning: 'start of the injection' },
  TStop_Inj: { part: 'injection', unit: 's', min: 0, meaning: 'end of the injection' },

  gmin: { part: 'shape', unit: '', min: 1, max: 1e9, meaning: 'lowest Lorentz factor' },
  gmax: { part: 'shape', unit: '', above: 1, max: 1e9, meaning: 'highest Lorentz factor' },
  p: { part: 'shape', unit: '', min: -10, max: 10, meaning: 'power-law index' },
  p_1: { part: 'shape', unit: '', min: -10, max: 10, meaning: 'index above the break' },
  gamma_break: { part: 'shape', unit: '', above: 0, meaning: 'Lorentz factor of the break' },
  gamma_cut: { part: 'shape', unit: '', above: 0, meaning: 'Lorentz factor of the cutoff' },
  a: { part: 'shape', unit: '', above: 0, max: 10, meaning: 'sharpness of the cutoff' },
  s: { part: 'shape', unit: '', min: -10, max: 10, meaning: 'index at gamma0_log_parab' },
  r: { part: 'shape', unit: '', min: -15, max: 15, meaning: 'curvature' },
  gamma0_log_parab: { part: 'shape', unit: '', above: 0, meaning: 'pivot of the log-parabola' },
  gamma_p: { part: 'shape', unit: '', above: 0, meaning: 'peak of the log-parabola' },

  N: { part: 'population', role: 'amplitude', unit: 'cm-3', min: 0, meaning: 'electron density of an initial or steady population' },

  t_peak: { part: 'profile', unit: 's', meaning: 'time of the pulse' },
  t_rise: { part: 'profile', unit: 's', above: 0, meaning: 'e-folding time of its rise' },
  t_decay: { part: 'profile', unit: 's', above: 0, meaning: 'e-folding time of its decay' },
  t_width: { part: 'profile', unit: 's', above: 0, meaning: 'standard deviation of a Gaussian pulse' },
  roughness: { part: 'profile', unit: '', above: 0, default: 8, meaning: 'first guess at how freely a spline bends, which its modes correct' },

  B_acc: { part: 'accelerator', unit: 'G', above: 0, meaning: 'magnetic field in the accelerator' },
  Delta_R_acc: { part: 'accelerator', unit: 'cm', above: 0, meaning: 'width of the accelerator' },
  TStart_Acc: { part: 'accelerator', unit: 's', min: 0, default: 0, meaning: 'start of the acceleration' },
  TStop_Acc: { part: 'accelerator', unit: 's', min: 0, meaning: 'end of the acceleration' },
  acc_quiet: { part: 'accelerator', unit: '', min: 0, absent: '0', meaning: 'factor on A and D at all times' },
  t_A0: { part: 'accelerator', role: 'time scale', unit: 's', above: 0, absent: 'no first-order gain', meaning: 'first-order time at γ = 1' },
  Acc_Index: { part: 'accelerator', unit: '', min: -1, max: 2, default: 1, meaning: 'power of γ in that gain' },
  t_D0: { part: 'accelerator', role: 'time scale', unit: 's', above: 0, absent: 'no diffusion', meaning: 'diffusion time at γ = 1' },
  Diff_Index: { part: 'accelerator', unit: '', min: 0, max: 3, default: 2, meaning: 'power of γ in the diffusion' },
  T_esc_acc: { part: 'accelerator', role: 'time scale', unit: 'Delta_R_acc/c', above: 0, meaning: 'escape time from the accelerator' },
  Esc_Index_acc: { part: 'accelerator', unit: '', min: -2, max: 2, default: 0, meaning: 'its power of γ' },
  E_acc_max: { part: 'accelerator', unit: 'erg', above: 0, absent: 'no cap', meaning: 'energy acceleration may give' },
  Lambda_max_Turb: { part: 'accelerator', unit: 'cm', above: 0, default: 1e15, meaning: 'largest scale of turbulence' },
  Lambda_choer_Turb_factor: { part: 'accelerator', unit: '', above: 0, default: 0.1, meaning: 'coherent share of it' },
} satisfies Record<string, ParameterInfo>;

const declared = PROCESSES.toReversed().flatMap(({ name: part, parameters = {} }) =>
  Object.entries(parameters).map(([name, info]): [string, ParameterInfo] => [name, { ...info, part }]),
);

/** Every model parameter, under the name JetSeT gives it if it has one. Times are comoving. */
export const PARAMETERS: Record<string, ParameterInfo> = { ...table, ...Object.fromEntries(declared) };

export const SPLINE_MODE: ParameterInfo = {
  part: 'profile',
  unit: '',
  absent: 'fitted',
  meaning: 'one mode of a spline, in units of its prior',
};

export const isSplineMode = (name: string): boolean => /(^|\.)(injection|acceleration)_profile\.z[1-9]\d*$/.test(name);

/** The table's entry behind a full name such as `second.L_inj`, if it is a model parameter. */
export function parameterInfo(fullName: string): ParameterInfo | undefined {
  const name = fullName.slice(fullName.lastIndexOf('.') + 1);
  if (Object.hasOwn(PARAMETERS, name)) return PARAMETERS[name];
  return isSplineMode(fullName) ? SPLINE_MODE : undefined;
}
