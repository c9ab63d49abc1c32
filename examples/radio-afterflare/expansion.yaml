# Recovers the expansion from simulated observations of afterflare.yaml. Make them first, in this folder:
#   flarefit mock afterflare.yaml --out data
name: The expansion, from the radio afterflare
model: { zones: 2, injection: pl, expansion: true }
parameters:
  z_cosm: 0.03
  t0: 60000
  beam_obj: 30
  B_rad: { value: 0.1, prior: log-uniform, min: 0.01, max: 3 }
  R_rad_start: 5e15

  t_jet_exp: { value: 1e6, prior: log-uniform, min: 1e5, max: 3e7 }
  beta_exp_R: { value: 0.1, prior: log-uniform, min: 0.003, max: 0.5 }
  m_B: { value: 1.3, prior: uniform, min: 0.5, max: 2 }

  L_inj: { value: 1e40, prior: log-uniform, min: 1e38, max: 1e42 }
  gmin: 9
  gmax: 10
  p: 0.5
  TStop_Inj: TStop_Acc

  B_acc: B_rad
  Delta_R_acc: 0.1 * R_rad_start
  TStop_Acc: 1e5
  t_A0: 2.5e4
  t_D0: 1.5e5
  T_esc_acc: 3
data:
  - file: data/gamma.ecsv
  - file: data/43-GHz.ecsv
  - file: data/15-GHz.ecsv
  - file: data/5-GHz.ecsv
