# Sets the times and errors of flicker.yaml's data, whose fluxes calibrate replaces. They were made with:
#   flarefit mock flicker-truth.yaml --noise 0.02 --out data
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
    - { name: r-band, at: 4.7e14 Hz, exposure: 1000, times: { from: 1000, to: 20000, step: 1000 } }
    - { name: soft-x, at: 1 keV, exposure: 300, times: { from: 400, to: 12100, step: 300 } }
