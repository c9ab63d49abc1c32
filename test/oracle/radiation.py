"""Synchrotron and self-Compton kernels, by direct quadrature (docs/physics.md)."""
import numpy as np
from numba import njit
from scipy.special import kve

from constants import C, ME, QE, SIGMA_T


def sync_kernel(x):
    """Pitch-angle-averaged single-electron spectrum, x = nu / (3 gamma^2 nu_B)."""
    x = np.minimum(x, 400.0)
    k43, k13 = kve(4 / 3, x), kve(1 / 3, x)
    return x * x * (k43 * k13 - 0.6 * x * (k43 - k13) * (k43 + k13)) * np.exp(-2 * x)


LN_X = np.linspace(np.log(1e-22), np.log(300.0), 40000)
LN_F = np.log(sync_kernel(np.exp(LN_X)))


def sync_matrices(nu, gamma, B):
    """Power per electron (erg/s/Hz), and absorption cross-section (cm2) by parts."""
    nu_B = QE * B / (2 * np.pi * ME * C)
    ln_x = np.log(nu[:, None] / (3 * nu_B * gamma[None, :] ** 2))
    power = 4 * np.pi * np.sqrt(3) * QE ** 2 * nu_B / C * np.exp(np.interp(ln_x, LN_X, LN_F, right=-np.inf))
    slope = np.interp(ln_x, LN_X, np.gradient(LN_F, LN_X))
    return power, power * (2 - 2 * slope) / gamma / (8 * np.pi * ME * nu[:, None] ** 2)


def transmission(tau):
    """Share of the light made in a sphere that leaves it; tau is across the diameter."""
    t = np.maximum(tau, 1e-2)
    return np.where(tau < 1e-2, 1 - 3 * tau / 8 + tau ** 2 / 10, 3 / t * (0.5 + np.exp(-t) / t + np.expm1(-t) / t ** 2))


def sync_luminosity(matrices, counts, R):
    power, absorption = matrices
    depth = 2 * R * (counts @ absorption.T) / (4 / 3 * np.pi * R ** 3)
    return (counts @ power.T) * transmission(np.maximum(depth, 1e-300))


@njit(cache=True, fastmath=True)
def compton_matrix(eps_out, weights, eps_seed, gamma, kn_factor):
    """Sum over eps_out of weights * scattering rate per unit eps_out, by [seed, gamma]."""
    out = np.zeros((eps_seed.size, gamma.size))
    for e1, w in zip(eps_out, weights):
        for s, e0 in enumerate(eps_seed):
            if e1 < e0:
                continue
            for i, g in enumerate(gamma):
                if g <= e1:
                    continue
                b = 4 * g * e0
                q = e1 / (b * (g - e1))
                if q < 1:
                    recoil = 0.5 * (1 - q) * (b * q) ** 2 / (1 + kn_factor * b * q)
                    f = 2 * q * np.log(q) + (1 + 2 * q) * (1 - q) + recoil
                    out[s, i] += w * 0.75 * SIGMA_T * C * f / (g * g * e0)
    return out


def klein_nishina_loss(b):
    """Compton loss rate over its Thomson value, b = 4 gamma eps."""
    table_b = np.geomspace(1e-6, 1e12, 900)[:, None]
    q = np.geomspace(1e-17, 1, 8000)[None, :]
    bq = table_b * q
    f = 2 * q * np.log(q) + (1 + 2 * q) * (1 - q) + 0.5 * (1 - q) * bq ** 2 / (1 + bq)
    table = 9 * np.trapz(f * q * q / (1 + bq) ** 3, np.log(q), axis=1)
    return np.exp(np.interp(np.log(b), np.log(table_b[:, 0]), np.log(table)))
