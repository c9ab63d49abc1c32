# Two weeks of X-rays, GeV light and nightly TeV spectra, like Mrk 421's of March 2010: one zone with Compton cooling,
# over a steady blob.
model: { zones: 1, injection: plc, ebl: dominguez, ic_cooling: true }
parameters:
  z_cosm: 0.031
  beam_obj: { value: 30, prior: log-uniform, min: 5, max: 100 }
  B_rad: { value: 0.015, prior: log-uniform, min: 0.003, max: 1 }
flares:
  - name: flare
    parameters:
      t0: { value: 60000, prior: uniform, min: 59993, max: 60003 }
      R_rad_start: { value: 6e15, prior: log-uniform, min: 1e15, max: 1e17 }
      T_esc_rad: { value: 20, prior: log-uniform, min: 1, max: 300 }
      L_inj: { value: 7e39, prior: log-uniform, min: 1e36, max: 1e42 }
      TStop_Inj: { value: 2e7, prior: log-uniform, min: 1e6, max: 1e8 }
      B_rad: { value: 0.05, prior: log-uniform, min: 0.003, max: 3 }
      gmin: { value: 4e4, prior: log-uniform, min: 1e2, max: 1e5 }
      gmax: 1e7
      gamma_cut: { value: 1.5e6, prior: log-uniform, min: 3e4, max: 3e6 }
      p: { value: 1.8, prior: uniform, min: 1, max: 3 }
steady:
  - name: quiet
    electrons: lppl
    parameters:
      R_rad_start: { value: 7e16, prior: log-uniform, min: 1e15, max: 3e17 }
      N: { value: 0.35, prior: log-uniform, min: 1e-3, max: 1e3 }
      gmin: 500
      gmax: 1e7
      s: { value: 2.35, prior: uniform, min: 1, max: 3 }
      r: { value: 1.5, prior: uniform, min: 0.1, max: 3 }
      gamma0_log_parab: { value: 1.8e5, prior: log-uniform, min: 1e3, max: 1e6 }
outputs:
  lightcurves:
    - { name: soft, band: [0.3 keV, 10 keV], exposure: 1000, times: &days { from: 4e4, to: 1.17e6, step: 86400 } }
    - { name: hard, band: [15 keV, 50 keV], exposure: 86400, times: *days }
    - { name: gev, band: [0.1 GeV, 300 GeV], quantity: photon_flux, exposure: 86400, times: *days }
  seds:
    - { name: before, time: -1e6, nu: { from: 1e15 Hz, to: 1e27 Hz, count: 60 } }
    - { name: night-1, time: 2.2e5, nu: &tev { from: 250 GeV, to: 3 TeV, count: 5 } }
    - { name: night-2, time: 3.9e5, nu: *tev }
    - { name: night-3, time: 4.7e5, nu: *tev }
    - { name: night-4, time: 5.6e5, nu: *tev }
    - { name: night-5, time: 6.5e5, nu: *tev }
    - { name: night-6, time: 7.4e5, nu: *tev }
    - { name: night-7, time: 8.2e5, nu: *tev }
    - { name: night-8, time: 9.1e5, nu: *tev }
    - { name: night-9, time: 1e6, nu: *tev }
