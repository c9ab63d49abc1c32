# A two-zone flare in one TeV band, which leaves a thin, curved sheet of good fits:
#   flarefit calibrate bench/calibration/two-zone.yaml
name: A two-zone flare, for calibration
accuracy: fast
model: { zones: 2, injection: pl }
parameters:
  z_cosm: 0.03
  t0: { value: 60400, prior: uniform, min: 60399.97, max: 60400.03 }
  beam_obj: { value: 30, prior: log-uniform, min: 25, max: 36 }
  B_rad: { value: 0.2, prior: log-uniform, min: 0.12, max: 0.35 }
  R_rad_start: 4e15
  T_esc_rad: { value: 3, prior: log-uniform, min: 1.5, max: 6 }
  L_inj: { value: 1e38, prior: log-uniform, min: 5e37, max: 2e38 }
  t_A0: { value: 15000, prior: log-uniform, min: 11000, max: 20000 }
  t_D0: { value: 1e5, prior: log-uniform, min: 6e4, max: 2e5 }
  T_esc_acc: 3.5
  TStop_Acc: { value: 1.6e5, prior: log-uniform, min: 1.3e5, max: 2e5 }
  B_acc: B_rad
  Delta_R_acc: 0.1 * R_rad_start
  TStop_Inj: TStop_Acc
  gmin: 9
  gmax: 10
  p: 0.5
data:
  - file: data/tev.ecsv
