# A quasar's flare of a day, like 3C 279's of June 2015: a blob that flies through the light of the disk, the broad-line
# region and the torus, with both absorptions and Compton cooling.
model: { zones: 1, injection: plc, ebl: dominguez, ic_cooling: true, external: [disk, blr, torus], internal_absorption: true }
parameters:
  z_cosm: 0.536
  L_Disk: 2e45
  T_Disk: 3e4
  t0: { value: 60000, prior: uniform, min: 59999, max: 60001 }
  beam_obj: { value: 30, prior: log-uniform, min: 8, max: 80 }
  B_rad: { value: 2, prior: log-uniform, min: 0.03, max: 10 }
  R_rad_start: { value: 2e16, prior: log-uniform, min: 3e14, max: 1e17 }
  R_H_rad_start: { value: 1.5e17, prior: log-uniform, min: 1e16, max: 3e18 }
  T_esc_rad: { value: 3, prior: log-uniform, min: 1, max: 30 }
  L_inj: { value: 2e42, prior: log-uniform, min: 1e40, max: 1e46 }
  TStop_Inj: { value: 1.5e6, prior: log-uniform, min: 1e5, max: 3e7 }
  gmin: { value: 500, prior: log-uniform, min: 30, max: 5e3 }
  gmax: 1e6
  gamma_cut: { value: 1e4, prior: log-uniform, min: 1e3, max: 3e5 }
  p: { value: 2.2, prior: uniform, min: 1, max: 4 }
outputs:
  lightcurves:
    - { name: optical, at: 4.7e14 Hz, times: &times { from: 5000, to: 2e5, step: 15000 } }
    - { name: infrared, at: 1.4e14 Hz, times: *times }
    - { name: xray, band: [2 keV, 10 keV], exposure: 1000, times: *times }
    - { name: gev, band: [0.1 GeV, 300 GeV], quantity: photon_flux, exposure: 5700, times: { from: 2850, to: 2e5, step: 5700 } }
  seds:
    - { name: rise, time: 3e4, exposure: 2e4, nu: &gev { from: 150 MeV, to: 30 GeV, count: 6 } }
    - { name: peak, time: 7e4, exposure: 2e4, nu: *gev }
    - { name: fall, time: 1.1e5, exposure: 2e4, nu: *gev }
