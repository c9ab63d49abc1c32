# A TeV burst of an hour in three bands, like Mrk 421's of February 2010: two zones with Compton cooling.
model: { zones: 2, injection: pl, ebl: dominguez, ic_cooling: true }
parameters:
  z_cosm: 0.031
  t0: { value: 60000, prior: uniform, min: 59999.95, max: 60000.04 }
  beam_obj: { value: 40, prior: log-uniform, min: 5, max: 100 }
  B_rad: { value: 0.3, prior: log-uniform, min: 0.01, max: 3 }
  R_rad_start: { value: 6e14, prior: log-uniform, min: 1e14, max: 1e17 }
  T_esc_rad: { value: 3, prior: log-uniform, min: 1, max: 100 }
  L_inj: { value: 2e37, prior: log-uniform, min: 1e35, max: 1e42 }
  gmin: 9
  gmax: 10
  p: 0.5
  TStop_Inj: TStop_Acc
  B_acc: B_rad
  Delta_R_acc: 0.1 * R_rad_start
  TStop_Acc: { value: 7e4, prior: log-uniform, min: 1e4, max: 1e6 }
  t_A0: { value: 5e3, prior: log-uniform, min: 1e3, max: 1e6 }
  t_D0: { value: 4e4, prior: log-uniform, min: 1e3, max: 1e7 }
  T_esc_acc: { value: 3, prior: log-uniform, min: 0.3, max: 30 }
outputs:
  lightcurves:
    - { name: low, band: [420 GeV, 600 GeV], quantity: photon_flux, exposure: 120, times: &times { from: 600, to: 4560, step: 120 } }
    - { name: mid, band: [600 GeV, 1 TeV], quantity: photon_flux, exposure: 120, times: *times }
    - { name: high, band: [1 TeV, 30 TeV], quantity: photon_flux, exposure: 120, times: *times }
