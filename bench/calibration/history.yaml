# A flare of unknown shape, in the two bands of flare.yaml: a random history drives the injected power.
#   flarefit calibrate bench/calibration/history.yaml
name: A random history, for calibration
model: { zones: 1, injection: pl }
histories:
  engine: { shape: random, spacing: 1800 }
variables:
  level: { value: 7e39, prior: log-normal, median: 7e39, sigma: 0.3 }
  swing: { value: 0.4, prior: log-normal, median: 0.4, sigma: 0.4 }
parameters:
  z_cosm: 0.05
  beam_obj: 20
  B_rad: { value: 0.5, prior: log-uniform, min: 0.25, max: 1 }
  R_rad_start: 2e15
  T_esc_rad: 2
  L_inj: level * exp(swing * engine)
  gmin: 1e3
  gmax: 3e5
  p: 2.1
data:
  - file: data/optical.ecsv
  - file: data/xray.ecsv
