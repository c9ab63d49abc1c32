"""One time step of the electrons' equations, on cells even in ln gamma (docs/physics.md)."""
import numpy as np
from numba import njit
from scipy.linalg import solve_banded


@njit(cache=True)
def cool(counts, du, rate, dt):
    """Conservative remap along characteristics. rate = -d ln(gamma)/dt at the cell edges."""
    m = counts.size
    above = np.zeros(m + 1)
    for i in range(m - 1, -1, -1):
        above[i] = above[i + 1] + counts[i]
    # Each cell's edge densities are limited by that cell alone. A limit set by the cell downstream
    # would throttle a sharp leading edge into a spike, at any resolution.
    low, high = counts.copy(), counts.copy()
    for i in range(2, m - 2):
        n0, n1, n2, n3, n4 = counts[i - 2], counts[i - 1], counts[i], counts[i + 1], counts[i + 2]
        low[i] = max(0.0, min((-3 * n0 + 27 * n1 + 47 * n2 - 13 * n3 + 2 * n4) / 60, 3 * n2))
        high[i] = max(0.0, min((2 * n0 - 13 * n1 + 47 * n2 + 27 * n3 - 3 * n4) / 60, 3 * n2))
    moved = np.zeros(m + 1)
    moved[0] = above[0]
    for i in range(1, m):
        x, left = float(i), dt
        while left > 0 and x < m:
            k = int(x)
            v = (rate[k] + (x - k) * (rate[k + 1] - rate[k])) / du
            h = min(left, 2.0 / max(v, 1e-300))
            mid = min(x + 0.5 * h * v, m - 1e-9)
            k = int(mid)
            x += h * (rate[k] + (mid - k) * (rate[k + 1] - rate[k])) / du
            left -= h
            if above[k] == 0:
                break
        if x < m:
            k = int(x)
            r = k + 1 - x
            a, b, n = high[k], low[k], counts[k]
            moved[i] = above[k + 1] + r * (a + r * (3 * n - 2 * a - b + r * (a + b - 2 * n)))
    out = np.maximum(moved[:-1] - moved[1:], 0.0)
    out[out < 1e-200] = 0.0
    return out


def fokker_planck_bands(edges, gamma, diffusion, drift, escape):
    """Exponentially fitted generator acting on cell counts; no flux through either end."""
    width, gap = np.diff(edges), np.diff(gamma)
    w = np.clip(drift[1:-1] * gap / diffusion[1:-1], -1e12, 1e12)
    with np.errstate(over="ignore"):
        down = diffusion[1:-1] / gap * w / np.expm1(w)
    up = down + drift[1:-1]
    bands = np.zeros((3, gamma.size))
    bands[0, 1:], bands[2, :-1] = down / width[1:], np.maximum(up, 0) / width[:-1]
    bands[1] = -bands[0] - bands[2] - escape
    return bands


def accelerate(counts, bands, source, dt):
    """One step of the two-stage L-stable SDIRK."""
    a = 1 - np.sqrt(0.5)
    lhs = -a * dt * bands
    lhs[1] += 1
    first = solve_banded((1, 1), lhs, counts + a * dt * source, check_finite=False)
    rhs = counts + (1 - a) / a * (first - counts) + a * dt * source
    out = solve_banded((1, 1), lhs, rhs, check_finite=False)
    return np.where(out > 1e-200, out, 0.0)
