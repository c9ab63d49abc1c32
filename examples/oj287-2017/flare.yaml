# Written by flarefit init. Its starts come from the data, and its priors from what is usual in such sources.
# The injected power follows a random history.
# The colours change with the brightness, so the injected spectrum follows it too.
# The colours do not keep step with the brightness, so the injected spectrum has a second history.
# Taken as already corrected for the Galaxy's gas and dust: soft, medium, hard.
version: 1
accuracy: fast  # its error is far below these data's; a fit warns if that changes

model:
  zones: 1  # 1 injects electrons straight into the blob, and 2 puts an accelerator before it
  injection: plc  # plc is a power law from gmin that is cut off above gamma_cut, and pl one that ends at gmax

# Smooth curves of mean 0 and variance 1, which the fit shapes. spacing is the seconds between their knots.
histories:
  engine: { shape: random, spacing: 63000 }
  drift: { shape: random, spacing: 77000 }

# A number fixes a parameter, a prior frees it, and an expression ties it to others. Times are comoving.
# A log-normal's sigma is in ln: 1 is a factor of 2.7 either way.
parameters:
  z_cosm: 0.306  # redshift
  beam_obj: { value: 29.3, prior: log-normal, median: 20, sigma: 0.6, min: 3, max: 150 }  # Doppler factor δ
  B_rad: { value: 0.149, prior: log-normal, median: 0.2, sigma: 1.3 }  # magnetic field in the radiator (G)
  R_rad_start: { value: 1.0e+16, prior: log-normal, median: 1.0e+16, sigma: 1.5 }  # radius of the radiator (cm)
  T_esc_rad: { value: 3, prior: log-normal, median: 3, sigma: 0.8, min: 1 }  # escape time from the radiator (R/c)
  L_inj: power * exp(power_swing * engine)  # injected power (erg/s)
  p: index - (index_swing * engine + index_drift * drift)  # power-law index
  gamma_cut: cutoff * exp(cutoff_swing * engine + cutoff_drift * drift)  # Lorentz factor of the cutoff
  gmin: { value: 1360, prior: log-normal, median: 1000, sigma: 2, min: 2, max: 300000 }  # lowest Lorentz factor
  gmax: 5.0e+7  # highest Lorentz factor

variables:
  power: { value: 1.62e+41, prior: log-uniform, min: 1.0e+35, max: 1.0e+46 }  # injected power, where the histories are 0 (erg/s)
  power_swing: { value: 0.59, prior: log-normal, median: 0.5, sigma: 0.8 }  # rise of ln power for each unit of engine
  index: { value: 1.93, prior: normal, mean: 2.2, sigma: 0.6, min: 1, max: 4.5 }  # injected index there
  index_swing: { value: 0, prior: normal, mean: 0, sigma: 0.3 }  # fall of the index for each unit of engine
  index_drift: { value: 0.15, prior: log-normal, median: 0.15, sigma: 0.8 }  # fall of the index for each unit of drift
  cutoff: { value: 182000, prior: log-normal, median: 100000, sigma: 1.7, min: 1000, max: 1.0e+7 }  # Lorentz factor of the cutoff there
  cutoff_swing: { value: 0, prior: normal, mean: 0, sigma: 0.6 }  # rise of ln cutoff for each unit of engine
  cutoff_drift: { value: 0.3, prior: log-normal, median: 0.3, sigma: 0.8 }  # rise of ln cutoff for each unit of drift

# The model includes absorption by the EBL. Mark data that are corrected for it with deabsorbed: true.
data:
  # 21 rows of energy flux (erg/cm²/s), 0.3 keV to 1 keV
  - name: soft
    file: data/XRT-000180-lc-1.ecsv
    part: soft
    window: [57770, 57815]
    band: [0.3 keV, 1 keV]

  # 21 rows of energy flux (erg/cm²/s), 1 keV to 3 keV
  - name: medium
    file: data/XRT-000180-lc-1.ecsv
    part: mod
    window: [57770, 57815]
    band: [1 keV, 3 keV]

  # 21 rows of energy flux (erg/cm²/s), 3 keV to 10 keV
  - name: hard
    file: data/XRT-000180-lc-1.ecsv
    part: hard
    window: [57770, 57815]
    band: [3 keV, 10 keV]

  # 9 rows of photon flux (1/cm²/s), 0.1 GeV to 0.3 TeV
  - name: lat
    file: data/LAT-000180-lc-1.ecsv
    window: [57770, 57815]

  # 14 rows of photon flux (1/cm²/s), above 0.13 TeV
  - name: veritas
    file: data/VER-000180-lc-1.ecsv
    window: [57770, 57815]
