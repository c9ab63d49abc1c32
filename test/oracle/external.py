"""External photon fields and pair absorption for oracle.py (docs/physics.md).

A field on the jet's axis is a sum of beams (u, w, kT): energy density, 1 - cos(angle to the jet), temperature in mc2.
Scattering, cooling and absorption all read one function of it: S(y), the sum of u w^2 per unit ln y, y = w eps.
"""
import numpy as np
from numba import njit

from constants import C, H, K, MEC2, SIGMA_SB, SIGMA_T

Y = np.geomspace(1e-17, 1e-1, 1601)
DY = np.log(Y[1] / Y[0])
BLR_WIDTH = 0.2


def with_defaults(P):
    root = np.sqrt(P.get("L_Disk", 0) / 1e45)
    P = {"R_H_rad_start": 1e17, "BulkFactor": P["beam_obj"], "tau_BLR": 0.1, "T_BLR": 4.4e4, "tau_DT": 0.1, "T_DT": 1e3,
         "R_BLR": 1e17 * root, **P}
    return {"R_DT": 3.5e18 * root * (P["T_DT"] / 1e3) ** -2.6, **P}


def planck(x):
    """Share of a blackbody's energy per unit ln x, x = h nu / kT."""
    return 15 / np.pi ** 4 * x ** 4 / np.expm1(np.minimum(x, 600))


def midpoints(low, high, n):
    """Midpoints and widths of n cells even in the logarithm."""
    edges = np.geomspace(low, high, n + 1)
    return np.sqrt(edges[1:] * edges[:-1]), np.diff(edges)


def disk_rings(P):
    """Radius, luminosity of both faces and temperature of each ring."""
    inner = np.sqrt(3 * P["L_Disk"] / (4 * np.pi * SIGMA_SB * P["T_Disk"] ** 4) * (36 / 49) ** 3 / 7)
    R, dR = midpoints(inner, 1e8 * inner, 900)
    flux = 3 * P["L_Disk"] * inner / (4 * np.pi * R ** 3) * (1 - np.sqrt(inner / R))
    return R, 4 * np.pi * R * dR * flux, (flux / SIGMA_SB) ** 0.25


def from_plane(R, r):
    """Squared distance and w of a ring of radius R in the disk's plane."""
    d = np.hypot(R, r)
    return d * d, R * R / (d * (d + r))


def beams(name, P, r):
    if name == "uniform":
        w, dw = midpoints(1e-4, 2, 600)
        return P["u_ext"] * dw / 2, w, P["T_ext"]
    if name == "torus":
        d2, w = from_plane(np.array([P["R_DT"]]), r)
        return P["tau_DT"] * P["L_Disk"] / (4 * np.pi * C * d2), w, P["T_DT"]
    if name == "disk":
        R, dL, T = disk_rings(P)
        d2, w = from_plane(R, r)
        return dL * (1 - w) / (2 * np.pi * C * d2), w, T
    w, dw = midpoints(1e-4 * min(1, (P["R_BLR"] / r) ** 2), 2, 600)
    far = P["R_BLR"] * np.exp(7 * BLR_WIDTH)
    first = np.clip(-r * (1 - w), -far, far)[:, None]
    s = first + (far - first) * (np.arange(400) + 0.5) / 400
    R = np.sqrt((r * r * w * (2 - w))[:, None] + s * s)
    per_ln_R = np.exp(-0.5 * (np.log(R / P["R_BLR"]) / BLR_WIDTH) ** 2) / (np.sqrt(2 * np.pi) * BLR_WIDTH)
    emissivity = P["tau_BLR"] * P["L_Disk"] * per_ln_R / (16 * np.pi ** 2 * R ** 3)
    return 2 * np.pi / C * dw * (emissivity * (far - first) / 400).sum(axis=1), w, P["T_BLR"]


@njit(cache=True, fastmath=True)
def sum_blackbodies(weights, scales):
    out = np.zeros(Y.size)
    for weight, scale in zip(weights, scales):
        if weight > 0:
            for i in range(Y.size):
                x = Y[i] / scale
                if x > 100:
                    break
                out[i] += weight * (x ** 3 * (1 - x / 2) if x < 1e-3 else x ** 4 / np.expm1(x))
    return 15 / np.pi ** 4 * out


def spectrum(u, w, T):
    return sum_blackbodies(u * w * w, w * K * T / MEC2)


def field_at(names, P, r):
    return sum((spectrum(*beams(name, P, r)) for name in names), np.zeros_like(Y)) + 1e-250


def breit_wheeler(s):
    """Cross-section at a centre-of-momentum Lorentz factor of sqrt(s)."""
    s = np.maximum(s, 1.0)
    b = np.sqrt(1 - 1 / s)
    return 3 / 16 * SIGMA_T / s * ((3 - b ** 4) * np.log((1 + b) ** 2 * s) - 2 * b * (2 - b * b))


def isotropic_breit_wheeler(product):
    """Mean of (1 - cos) sigma over angles, for photon energies with this product."""
    s = 1 + np.geomspace(1e-7, 1e14, 20000)
    f = 2 * s * breit_wheeler(s)
    below = np.append(0, np.cumsum(0.5 * (f[1:] + f[:-1]) * np.diff(s)))
    return np.interp(np.log(product), np.log(s), below / s ** 2, left=0)


@njit(cache=True, fastmath=True)
def scatter(eps_out, gamma, counts, y, S):
    """nu L_nu of isotropic electrons on a head-on field, by the tail integrals of S / y^(2..4)."""
    step = np.log(y[1] / y[0])
    tails = np.zeros((3, y.size))
    for k in range(3):
        f = S / y ** (2 + k)
        for i in range(y.size - 2, -1, -1):
            tails[k, i] = tails[k, i + 1] + 0.5 * step * (f[i] + f[i + 1])
        tails[k] *= y ** k
    out = np.zeros(eps_out.size)
    for j, e in enumerate(eps_out):
        for g, n in zip(gamma, counts):
            if g <= e or n == 0:
                continue
            left = 1 - e / g
            x = np.log(e / (2 * g * g * left) / y[0]) / step
            if x >= y.size - 1:
                continue
            i = max(int(x), 0)
            t = max(x - i, 0.0)
            for k, weight in ((i, 1 - t), (i + 1, t)):
                out[j] += weight * n * ((left + 1 / left) * tails[0, k] - 4 * tails[1, k] + 4 * tails[2, k]) / (g * g)
        out[j] *= 0.375 * SIGMA_T * C * e * e
    return out


class Fields:
    """The fields along the blob's path, tabulated in ln r."""

    def __init__(self, names, P, duration, refine, moves=True):
        self.names, self.P = names, with_defaults(P)
        self.Gamma = self.P["BulkFactor"]
        self.speed = np.sqrt(self.Gamma ** 2 - 1) * C * moves
        start = self.P["R_H_rad_start"]
        self.ln_r = np.arange(np.log(start), np.log(self.place(duration)) + 0.05, 0.012 / refine)
        self.ln_S = np.log([field_at(names, self.P, r) for r in np.exp(self.ln_r)])
        r = np.exp(np.append(self.ln_r, self.ln_r[-1] + np.cumsum(np.linspace(0.01, 0.08, 250))))
        S = np.array([field_at([n for n in names if n != "uniform"], self.P, x) for x in r]) * r[:, None]
        pieces = 0.5 * (S[1:] + S[:-1]) * np.diff(np.log(r))[:, None]
        self.ln_column = np.log(np.cumsum(pieces[::-1], axis=0)[::-1][:self.ln_r.size])

    def place(self, t):
        return self.P["R_H_rad_start"] + self.speed * t

    def at(self, table, t):
        x = (np.log(self.place(t)) - self.ln_r[0]) / (self.ln_r[1] - self.ln_r[0])
        i = int(x)
        return np.exp(table[i] + (x - i) * (table[i + 1] - table[i]))

    def ln_cooling(self, gamma, klein_nishina_loss):
        """ln U_KN by [place, gamma]."""
        loss = klein_nishina_loss(4 * self.Gamma * Y[:, None] * gamma)
        return np.log(self.Gamma ** 2 * DY * np.exp(self.ln_S) @ loss)

    def light(self, eps, gamma, counts, t):
        delta = self.P["beam_obj"]
        return scatter(eps, gamma, counts, delta * Y, delta ** 2 * self.at(self.ln_S, t))

    def depth(self, eps, times):
        """By [time, eps], for comoving photon energies."""
        kernel = breit_wheeler(self.P["beam_obj"] * eps * Y[:, None] / 2) / (MEC2 * Y[:, None]) * DY
        return np.array([self.at(self.ln_column, t) for t in times]) @ kernel

    def thermal(self, nu):
        """Apparent nu L_nu of the disk, face on, and of the torus, at frequencies in the source's frame."""
        out = np.zeros_like(nu)
        if "disk" in self.names:
            _, dL, T = disk_rings(self.P)
            out += 2 * planck(H * nu[:, None] / (K * T)) @ dL
        if "torus" in self.names:
            out += self.P["tau_DT"] * self.P["L_Disk"] * planck(H * nu / (K * self.P["T_DT"]))
        return out
