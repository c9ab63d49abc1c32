/** CODATA 2018, in cgs. They sit here because both the model and the unit parser need them. */
export const SPEED_OF_LIGHT = 2.99792458e10;
export const PLANCK = 6.62607015e-27;
export const ELECTRON_MASS = 9.1093837015e-28;
export const ELECTRON_CHARGE = 4.803204712570263e-10;
export const THOMSON = 6.6524587321e-25;
export const BOLTZMANN = 1.380649e-16;
export const STEFAN_BOLTZMANN = 5.670374419e-5;
export const ELECTRON_VOLT = 1.602176634e-12;
export const REST_ENERGY = ELECTRON_MASS * SPEED_OF_LIGHT ** 2;
export const MEGAPARSEC = 3.085677581491367e24;
export const DAY = 86400;
