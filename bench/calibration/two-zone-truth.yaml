# Sets the times and errors of two-zone.yaml's data, whose fluxes calibrate replaces. They were made with:
#   flarefit mock two-zone-truth.yaml --noise 0.1 --out data
model: { zones: 2, injection: pl }
parameters:
  z_cosm: 0.03
  t0: 60400
  beam_obj: 30
  B_rad: 0.2
  R_rad_start: 4e15
  T_esc_rad: 3
  L_inj: 1e38
  t_A0: 15000
  t_D0: 1e5
  T_esc_acc: 3.5
  TStop_Acc: 1.6e5
  B_acc: B_rad
  Delta_R_acc: 0.1 * R_rad_start
  TStop_Inj: TStop_Acc
  gmin: 9
  gmax: 10
  p: 0.5
outputs:
  lightcurves:
    - { name: tev, band: [0.2 TeV, 2 TeV], quantity: photon_flux, exposure: 1000, times: { from: 1000, to: 24000, step: 1000 } }
