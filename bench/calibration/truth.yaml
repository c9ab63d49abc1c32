# Sets the times and errors of flare.yaml's data, whose fluxes calibrate replaces. They were made with:
#   flarefit mock truth.yaml --noise 0.08 --out data
model: { zones: 1, injection: pl }
parameters:
  z_cosm: 0.05
  t0: 60400
  beam_obj: 20
  B_rad: 0.5
  R_rad_start: 2e15
  T_esc_rad: 2
  L_inj: 1e40
  TStop_Inj: 8e4
  gmin: 1e3
  gmax: 3e5
  p: 2.1
outputs:
  lightcurves:
    - { name: optical, at: 5.5e14 Hz, exposure: 1200, times: { from: 1000, to: 23000, step: 2000 } }
    - { name: xray, at: 2 keV, exposure: 600, times: { from: 500, to: 14000, step: 900 } }
