"""A slow, converged solver of the equations in docs/physics.md, which makes the reference fixtures.

    oracle.py CASE.yaml [REFINE]    prints what `flarefit simulate CASE.yaml --json` must print

It is brute force on purpose, and unlike flarefit in method: thousands of cells, tens of thousands of steps, and direct
quadrature of every kernel. It needs NumPy, SciPy, Numba, Astropy and PyYAML.

REFINE 0.5 takes seconds and is good to about 0.5%. 2 takes minutes, and made the eight fixtures in
test/fixtures/reference itself, which are good to about 0.07%. It is only first order under strong Compton cooling, so
those in the folders below are limits from extrapolate.py.

It has the simple physics, and kinetic.py the full one. Parameters must be plain numbers, with a `duration`. It has the
shapes pl, plc, bkn and lp, and no EBL, energy cap or light from the accelerator. Its grid ends at gamma = 1e8. It is
wrong where electrons get there, or cool within one of its steps: refine until the answer settles.
"""
import json
import sys

import numpy as np
import yaml
from astropy.cosmology import Planck13

from constants import C, H, MEC2, QE, SIGMA_T
from external import Fields, isotropic_breit_wheeler
from radiation import compton_matrix, klein_nishina_loss, sync_luminosity, sync_matrices, transmission
from transport import accelerate, cool, fokker_planck_bands

HZ = {"Hz": 1, "GHz": 1e9, "eV": 2.417989242e14, "keV": 2.417989242e17, "MeV": 2.417989242e20,
      "GeV": 2.417989242e23, "TeV": 2.417989242e26}
DEFAULTS = dict(TStart_Acc=0, TStart_Inj=0, TStop_Acc=0, Esc_Index_acc=0, Esc_Index_rad=0, Diff_Index=2,
                Acc_Index=1, T_esc_rad=np.inf, m_B=1, t_jet_exp=np.inf, beta_exp_R=0, E_acc_max=np.inf,
                Lambda_max_Turb=1e15, Lambda_choer_Turb_factor=0.1)
SHAPES = {
    "pl": lambda g, P: g ** -P["p"],
    "plc": lambda g, P: g ** -P["p"] * np.exp(-g / P["gamma_cut"]),
    "bkn": lambda g, P: (g / P["gamma_break"]) ** -np.where(g < P["gamma_break"], P["p"], P["p_1"]),
    "lp": lambda g, P: (g / P["gamma0_log_parab"]) ** (-P["s"] - P["r"] * np.log10(g / P["gamma0_log_parab"])),
}


def hertz(text):
    value, unit = text.split()
    return float(value) * HZ[unit]


class Flare:
    def __init__(self, case, refine=1.0):
        self.model = case["model"]
        P = self.P = {**DEFAULTS, **{k: float(v) for k, v in case["parameters"].items()}}
        for name, stop in (("injection_profile", "TStop_Inj"), ("acceleration_profile", "TStop_Acc")):
            if name in self.model and stop not in case["parameters"]:
                P[stop] = np.inf
        self.du = np.log(1e8) / int(4000 * refine)
        self.edges = np.exp(self.du * np.arange(int(4000 * refine) + 1))
        self.gamma = np.sqrt(self.edges[1:] * self.edges[:-1])
        self.nu_seed = np.geomspace(1e6, 1e22, int(320 * refine) + 1)
        self.kn_factor, self.seed_factor = (4.0, np.pi / 3) if self.model.get("compton") == "jetset" else (1.0, 1.0)
        self.refine = refine
        self.distance = Planck13.luminosity_distance(P["z_cosm"]).cgs.value
        self.boost = P["beam_obj"] / (1 + P["z_cosm"])
        external, moves = self.model.get("external"), self.model.get("blob_moves", True)
        self.fields = external and Fields(external, P, P["duration"], refine, moves)
        self.evolve()

    def radius(self, t):
        P = self.P
        return P["R_rad_start"] + P["beta_exp_R"] * C * np.maximum(t - P["t_jet_exp"], 0)

    def field(self, t):
        return self.P["B_rad"] * (self.P["R_rad_start"] / self.radius(t)) ** self.P["m_B"]

    def injection(self):
        P, shape = self.P, SHAPES[self.model["injection"]]
        g = np.geomspace(P["gmin"], P["gmax"], 200001)
        f = shape(g, P)
        below = np.append(0, np.cumsum(0.5 * (f[1:] + f[:-1]) * np.diff(g)))
        return np.diff(np.interp(self.edges, g, below)) * P["L_inj"] / (MEC2 * np.trapz(f * g, g))

    def seed_photons(self, luminosity, R):
        """Photons per cm3 in each seed bin: the mean over a uniform sphere."""
        width = np.log(self.nu_seed[1] / self.nu_seed[0])
        return self.seed_factor * 9 * luminosity / (16 * np.pi * R * R * C * H) * width

    def factor(self, name, start, stop, t):
        """The window of injection or acceleration, times its profile."""
        P, profile = self.P, self.model.get(name)
        if not start < t < stop:
            return 0.0
        if not profile:
            return 1.0
        late = t - P[f"{name}.t_peak"]
        if profile["shape"] == "gaussian":
            return np.exp(-0.5 * (late / P[f"{name}.t_width"]) ** 2)
        return 2 * np.exp(-np.logaddexp(-late / P[f"{name}.t_rise"], late / P[f"{name}.t_decay"]))

    def evolve(self):
        P, edges, gamma, du = self.P, self.edges, self.gamma, self.du
        two = self.model["zones"] == 2
        thomson = 4 / 3 * SIGMA_T * C / MEC2 * (edges - 1 / edges)
        Q = self.injection()
        marks = [P[k] for k in ("TStart_Acc", "TStop_Acc", "TStart_Inj", "TStop_Inj", "t_jet_exp")]
        marks = sorted({0.0, P["duration"], *(t for t in marks if t < P["duration"])})
        # Steps grow after each switch, where the solution changes fastest.
        s = np.linspace(0, 1, int(6000 * self.refine) + 1)[1:]
        times = np.concatenate([[0]] + [a + (b - a) * (0.1 * s + 0.9 * s ** 3) for a, b in zip(marks, marks[1:])])
        if "L_quiet" in P:
            # The quiet state is reached by running in for twenty escape times.
            run_in = 20 * max(P["T_esc_rad"] * P["R_rad_start"], P.get("T_esc_acc", 0) * P.get("Delta_R_acc", 0)) / C
            times = np.append(-run_in * (0.01 * s + 0.99 * s ** 4)[::-1], times)
        if two:
            escape = C / (P["T_esc_acc"] * P["Delta_R_acc"] * gamma ** P["Esc_Index_acc"])
            acc_loss = thomson * P["B_acc"] ** 2 / (8 * np.pi)
            coherent = QE * P["B_acc"] * P["Lambda_max_Turb"] * P["Lambda_choer_Turb_factor"] / MEC2
            D = np.minimum(edges, coherent) ** P["Diff_Index"] / P["t_D0"]
            gain = edges ** P["Acc_Index"] / P["t_A0"] + 2 * D / edges
            built = None
        outside = 0.0
        if self.fields:
            ln_cooling = self.fields.ln_cooling(edges[::10], klein_nishina_loss)
        if self.model.get("ic_cooling"):
            group = 5
            coarse = np.exp(np.log(gamma).reshape(-1, group).mean(axis=1))
            nodes = edges[::20]
            loss = klein_nishina_loss(4 * nodes[:, None] * H * self.nu_seed / MEC2) * H * self.nu_seed
            sync, sync_B = None, 0.0
        acc, rad = np.zeros_like(gamma), np.zeros_like(gamma)
        kept = [(times[0], acc, rad)]
        for k, (t0, t1) in enumerate(zip(times, times[1:])):
            t, dt = 0.5 * (t0 + t1), t1 - t0
            R, B = self.radius(t), self.field(t)
            injecting = self.factor("injection_profile", P["TStart_Inj"], P["TStop_Inj"], t)
            before = after = source = Q * (injecting + P.get("L_quiet", 0) / P["L_inj"])
            if self.fields:
                outside = np.exp(np.interp(np.log(edges), np.log(edges[::10]), np.log(self.fields.at(ln_cooling, t))))
            if two:
                before = acc * escape
                acc_loss = thomson * (P["B_acc"] ** 2 / (8 * np.pi) + outside)
                on = self.factor("acceleration_profile", P["TStart_Acc"], P["TStop_Acc"], t) + P.get("acc_quiet", 0)
                if on:
                    if self.fields or on != built:
                        bands = fokker_planck_bands(edges, gamma, on * D, on * gain - acc_loss * edges, escape)
                        built = on
                    acc = accelerate(acc, bands, source, dt)
                else:
                    stay = np.exp(-0.5 * dt * escape)
                    acc = stay * cool(stay * (acc + 0.5 * dt * source), du, acc_loss, dt) + 0.5 * dt * source
                after = acc * escape
            density = B * B / (8 * np.pi) + outside
            rad = rad + 0.5 * dt * before
            if self.model.get("ic_cooling"):
                if abs(B - sync_B) > 1e-3 * B:
                    sync, sync_B = sync_matrices(self.nu_seed, coarse, B), B
                photons = self.seed_photons(sync_luminosity(sync, rad.reshape(-1, group).sum(axis=1), R), R)
                density += np.exp(np.interp(np.log(edges), np.log(nodes), np.log(loss @ photons + 1e-300)))
            rate = thomson * density + (t > P["t_jet_exp"]) * P["beta_exp_R"] * C / R * (1 - edges ** -2)
            stay = np.exp(-0.5 * dt * C / (P["T_esc_rad"] * R * gamma ** P["Esc_Index_rad"]))
            rad = stay * cool(stay * rad, du, rate, dt) + 0.5 * dt * after
            if k % 20 == 19:
                kept.append((t1, acc, rad))
        self.t, self.acc, self.rad = (np.array(column) for column in zip(*kept))

    def synchrotron(self, nu):
        """Comoving L_nu by [time, nu]."""
        R, B = self.radius(self.t), self.field(self.t)
        if np.ptp(B) == 0:
            return sync_luminosity(sync_matrices(nu, self.gamma, B[0]), self.rad, R[:, None])
        coarse = np.exp(np.log(self.gamma).reshape(-1, 4).mean(axis=1))
        return np.array([sync_luminosity(sync_matrices(nu, coarse, b), n.reshape(-1, 4).sum(axis=1), r)
                         for n, r, b in zip(self.rad, R, B)])

    def flux(self, nu_obs, weights):
        """Sum of weights * F_nu at each kept time, before light crossing."""
        if not hasattr(self, "photons"):
            self.photons = self.seed_photons(self.synchrotron(self.nu_seed), self.radius(self.t)[:, None])
        nu = nu_obs / self.boost
        eps = H * nu / MEC2
        if self.fields or self.model.get("internal_absorption"):
            luminosity = self.attenuated(nu) @ weights
        else:
            luminosity = self.synchrotron(nu) @ weights + self.self_compton(eps, weights)
        return luminosity * self.P["beam_obj"] ** 4 / self.boost / (4 * np.pi * self.distance ** 2)

    def self_compton(self, eps, weights):
        kernel = compton_matrix(eps, weights * H * eps, H * self.nu_seed / MEC2, self.gamma, self.kn_factor)
        return ((self.rad @ kernel.T) * self.photons).sum(axis=1)

    def attenuated(self, nu):
        """Comoving L_nu by [time, nu], with external Compton light and pair absorption."""
        eps = H * nu / MEC2
        light = self.synchrotron(nu) + np.array([self.self_compton(np.array([e]), np.ones(1)) for e in eps]).T
        if self.fields:
            light += np.array([self.fields.light(eps, self.gamma, n, t) for n, t in zip(self.rad, self.t)]) / nu
            if self.model.get("external_absorption", True):
                light *= np.exp(-self.fields.depth(eps, self.t))
        if self.model.get("internal_absorption"):
            sigma = isotropic_breit_wheeler(H * self.nu_seed[:, None] / MEC2 * eps)
            light *= transmission(2 * self.radius(self.t)[:, None] * (self.photons @ sigma))
        return light

    def thermal(self, nu_obs, weights):
        if not self.fields:
            return 0.0
        luminosity = self.fields.thermal(nu_obs * (1 + self.P["z_cosm"]))
        return (luminosity / nu_obs) @ weights / (4 * np.pi * self.distance ** 2)

    def observe(self, curve, times, exposure=0.0):
        """The curve at observer times, light crossing applied, averaged over a centred exposure."""
        nodes, weights = np.polynomial.legendre.leggauss(16 if exposure else 1)
        return np.array([weights @ [self.crossed(curve, (t + x * exposure / 2) * self.boost) for x in nodes] / 2
                         for t in times])

    def crossed(self, curve, t):
        mode, R0 = self.model.get("crossing", "sphere"), self.P["R_rad_start"]
        if mode == "none":
            return np.interp(t, self.t, curve, left=0)
        if mode == "jetset":
            x = (np.arange(2000) + 0.5) / 2000
            return np.mean(1.5 * (1 - x * x) * np.interp(t - x * self.radius(t) / C, self.t, curve, left=0))
        far = self.radius(self.P["duration"]) / C
        first, last = t - R0 / C - far, min(self.P["duration"], t - R0 / C + far)
        emitted = np.linspace(max(self.t[0], first), max(self.t[0], last), 20001)
        R = self.radius(emitted)
        x = (C * (t - emitted) - R0) / R
        return np.trapz(0.75 * C / R * np.maximum(1 - x * x, 0) * np.interp(emitted, self.t, curve), emitted)

    def lightcurve(self, spec):
        if "band" in spec:
            lo, hi = (np.log(hertz(edge)) for edge in spec["band"])
            n = int(12 * (hi - lo) * self.refine) + 8
            nu = np.exp(lo + (hi - lo) * (np.arange(n) + 0.5) / n)
            weights = nu * (hi - lo) / n / (H * nu if spec.get("quantity") == "photon_flux" else 1)
        else:
            nu, weights = np.array([hertz(spec["at"])]), np.ones(1)
        times, exposure = map(float, spec["times"]), float(spec.get("exposure", 0))
        return self.observe(self.flux(nu, weights), times, exposure) + self.thermal(nu, weights)

    def sed(self, spec):
        time, exposure = [float(spec["time"])], float(spec.get("exposure", 0))
        each = [np.array([float(nu)]) for nu in spec["nu"]]
        return [self.observe(self.flux(nu, nu), time, exposure)[0] + self.thermal(nu, nu) for nu in each]


def digits(values):
    return [float(f"{float(v):.6g}") for v in values]


def simulate(case, refine=1.0):
    flare, wanted = Flare(case, refine), case["outputs"]
    return {
        "lightcurves": {s["name"]: {"time": digits(s["times"]), "flux": digits(flare.lightcurve(s))}
                        for s in wanted.get("lightcurves", [])},
        "seds": {s["name"]: {"nu": digits(s["nu"]), "nuFnu": digits(flare.sed(s))} for s in wanted.get("seds", [])},
    }


if __name__ == "__main__":
    with open(sys.argv[1]) as file:
        print(json.dumps(simulate(yaml.safe_load(file), float(sys.argv[2]) if sys.argv[2:] else 1.0)))
