# A one-zone flare in two bands, small enough to sample a hundred times over:
#   flarefit calibrate bench/calibration/flare.yaml
name: A one-zone flare, for calibration
model: { zones: 1, injection: pl }
parameters:
  z_cosm: 0.05
  t0: { value: 60400, prior: normal, mean: 60400, sigma: 0.005 }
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
  - file: data/optical.ecsv
  - file: data/xray.ecsv
