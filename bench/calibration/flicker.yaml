# A one-zone flare in two bands that flicker together, by far more than their errors:
#   node bench/calibration/flicker.mjs
name: A flickering flare, for calibration
accuracy: fast
model: { zones: 1, injection: pl }
parameters:
  z_cosm: 0.05
  t0: { value: 60400, prior: normal, mean: 60400, sigma: 0.003 }
  beam_obj: 20
  B_rad: { value: 0.5, prior: log-uniform, min: 0.25, max: 1 }
  R_rad_start: 2e15
  T_esc_rad: 2
  L_inj: { value: 1e40, prior: log-normal, median: 1e40, sigma: 0.5 }
  TStop_Inj: { value: 8e4, prior: uniform, min: 4e4, max: 1.2e5 }
  gmin: 1e3
  gmax: 3e5
  p: 2.1
data:
  - file: data/soft-x.ecsv
    flicker:
      amplitude: { value: 0.15, prior: log-uniform, min: 0.08, max: 0.3 }
      timescale: { value: 1500, prior: log-uniform, min: 500, max: 5000 }
  - file: data/r-band.ecsv
    flicker: { with: soft-x, amplitude: { value: 0.08, prior: log-uniform, min: 0.03, max: 0.15 } }
