# Written by flarefit init. Its starts come from the data, and its priors from what is usual in such sources.
# The injected power follows a random history.
# The colours change with the brightness, so the injected spectrum follows it too.
# The colours do not keep step with the brightness, so the injected spectrum has a second history.
# Taken as already corrected for the Galaxy's gas and dust: nustar.
version: 1
accuracy: fast  # its error is far below these data's; a fit warns if that changes

model:
  zones: 1  # 1 injects electrons straight into the blob, and 2 puts an accelerator before it
  injection: plc  # plc is a power law from gmin that is cut off above gamma_cut, and pl one that ends at gmax

# Smooth curves of mean 0 and variance 1, which the fit shapes. spacing is the seconds between their knots.
histories:
  engine: { shape: random, spacing: 60000 }
  drift: { shape: random, spacing: 60000 }

# A number fixes a parameter, a prior frees it, and an expression ties it to others. Times are comoving.
# A log-normal's sigma is in ln: 1 is a factor of 2.7 either way.
parameters:
  z_cosm: 0.031  # redshift
  beam_obj: { value: 86.6, prior: log-normal, median: 20, sigma: 0.6, min: 3, max: 150 }  # Doppler factor δ
  B_rad: { value: 0.86, prior: log-normal, median: 0.2, sigma: 1.3 }  # magnetic field in the radiator (G)
  R_rad_start: { value: 9.1e+15, prior: log-normal, median: 1.0e+16, sigma: 1.5 }  # radius of the radiator (cm)
  T_esc_rad: { value: 3, prior: log-normal, median: 3, sigma: 0.8, min: 1 }  # escape time from the radiator (R/c)
  L_inj: power * exp(power_swing * engine)  # injected power (erg/s)
  p: index - (index_swing * engine + index_drift * drift)  # power-law index
  gamma_cut: cutoff * exp(cutoff_swing * engine + cutoff_drift * drift)  # Lorentz factor of the cutoff
  gmin: { value: 665, prior: log-normal, median: 1000, sigma: 2, min: 2, max: 300000 }  # lowest Lorentz factor
  gmax: 5.0e+7  # highest Lorentz factor

variables:
  power: { value: 1.1e+40, prior: log-uniform, min: 1.0e+35, max: 1.0e+46 }  # injected power, where the histories are 0 (erg/s)
  power_swing: { value: 1.2, prior: log-normal, median: 0.5, sigma: 0.8 }  # rise of ln power for each unit of engine
  index: { value: 2.96, prior: normal, mean: 2.2, sigma: 0.6, min: 1, max: 4.5 }  # injected index there
  index_swing: { value: 0, prior: normal, mean: 0, sigma: 0.3 }  # fall of the index for each unit of engine
  index_drift: { value: 0.15, prior: log-normal, median: 0.15, sigma: 0.8 }  # fall of the index for each unit of drift
  cutoff: { value: 38700, prior: log-normal, median: 100000, sigma: 1.7, min: 1000, max: 1.0e+7 }  # Lorentz factor of the cutoff there
  cutoff_swing: { value: 0, prior: normal, mean: 0, sigma: 0.6 }  # rise of ln cutoff for each unit of engine
  cutoff_drift: { value: 0.3, prior: log-normal, median: 0.3, sigma: 0.8 }  # rise of ln cutoff for each unit of drift
  precision: { value: 0.02, prior: log-normal, median: 0.02, sigma: 1, min: 0.005, max: 0.1 }  # added to errors of under 2%, as a share of the model's flux

# The model includes absorption by the EBL. Mark data that are corrected for it with deabsorbed: true.
data:
  # 353 rows of νFν (erg/cm²/s), 3.56 keV to 76.43 keV
  - name: nustar
    file: data/ssdc-mrk421.json
    split_by: []
    window: [56391, 56402]
    systematic: precision  # its errors are under 2%

  # 11 rows of energy flux (erg/cm²/s), 15 keV to 50 keV
  - name: bat
    file: data/mk421swiftbat.csv
    window: [56391, 56402]
    columns: { time: t, flux: x, flux_err: err }
    unit: "ct/s"
    units: { time: d }
    exposure: 86400
    time_zero: 0.5
    conversion: "6e-8 erg cm-2 s-1"
    band: [15 keV, 50 keV]
    scale: { value: 1, prior: log-normal, median: 1, sigma: 0.2 }  # the conversion to flux depends on the spectrum

  # 11 rows of photon flux (1/cm²/s), 0.1 GeV to 0.3 TeV
  - name: lat
    file: data/mrk421_1day.csv
    window: [56391, 56402]
    columns: { time: tc, flux: f, flux_err: df, flux_ul: null }
    unit: "cm-2 s-1"
    exposure: 86400
    band: [0.1 GeV, 300 GeV]
