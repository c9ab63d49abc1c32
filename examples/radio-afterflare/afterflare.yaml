# A gamma-ray flare, after which the blob expands. As it thins, self-absorption lifts, and the radio flare follows:
# later and wider at lower frequencies (Tramacere et al. 2022, A&A 658, A173).
name: The radio afterflare of an expanding blob
model: { zones: 2, injection: pl, expansion: true }
parameters:
  z_cosm: 0.03
  beam_obj: 30
  B_rad: 0.2
  R_rad_start: 5e15

  t_jet_exp: 3e6
  beta_exp_R: 0.05
  m_B: 1

  L_inj: 5e39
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
outputs:
  lightcurves:
    - { name: gamma, band: [0.1 GeV, 300 GeV], times: &times { from: 2000, to: 3e6, count: 80, spacing: log } }
    - { name: 43-GHz, at: 43 GHz, times: *times }
    - { name: 15-GHz, at: 15 GHz, times: *times }
    - { name: 5-GHz, at: 5 GHz, times: *times }
  seds:
    - { name: flare, time: 1.2e4 }
    - { name: afterflare, time: 5e5 }
