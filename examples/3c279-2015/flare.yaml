# Written by flarefit init. Its starts come from the data, and its priors from what is usual in such sources.
# The injected power follows a random history.
# The colours change with the brightness, so the injected spectrum follows it too.
# The two humps do not keep their ratio, so the field varies too, with a second history.
version: 1
accuracy: fast  # its error is far below these data's; a fit warns if that changes

model:
  zones: 1  # 1 injects electrons straight into the blob, and 2 puts an accelerator before it
  injection: plc  # plc is a power law from gmin that is cut off above gamma_cut, and pl one that ends at gmax
  external: [disk, blr, torus]  # a quasar's photon fields, which the blob scatters
  blob_moves: false  # it stays at R_H_rad_start, as a quiet state needs

# Smooth curves of mean 0 and variance 1, which the fit shapes. spacing is the seconds between their knots.
histories:
  engine: { shape: random, spacing: 10000 }
  drift: { shape: random, spacing: 62000 }

# A number fixes a parameter, a prior frees it, and an expression ties it to others. Times are comoving.
# A log-normal's sigma is in ln: 1 is a factor of 2.7 either way.
parameters:
  z_cosm: 0.536  # redshift
  L_Disk: 2.0e+45  # luminosity of the accretion disk, both faces (erg/s)
  T_Disk: { value: 29900, prior: log-normal, median: 30000, sigma: 0.4 }  # the disk's highest temperature (K)
  beam_obj: { value: 24.8, prior: log-normal, median: 20, sigma: 0.6, min: 3, max: 150 }  # Doppler factor δ
  B_rad: field * exp(field_drift * drift + field_swing * engine)  # magnetic field in the radiator (G)
  R_rad_start: { value: 1.9e+15, prior: log-normal, median: 1.0e+16, sigma: 1.5 }  # radius of the radiator (cm)
  R_H_rad_start: { value: 4.39e+17, prior: log-normal, median: 4.2e+17, sigma: 1.2, min: 1.4e+16, max: 1.4e+19 }  # starting place along the jet (cm)
  T_esc_rad: { value: 3, prior: log-normal, median: 3, sigma: 0.8, min: 1 }  # escape time from the radiator (R/c)
  L_inj: power * exp(power_swing * engine)  # injected power (erg/s)
  p: index - (index_swing * engine)  # power-law index
  gamma_cut: cutoff * exp(cutoff_swing * engine)  # Lorentz factor of the cutoff
  gmin: { value: 121, prior: log-normal, median: 100, sigma: 1.2, min: 2, max: 5000 }  # lowest Lorentz factor
  gmax: 1.0e+6  # highest Lorentz factor

variables:
  power: { value: 1.07e+43, prior: log-uniform, min: 1.0e+37, max: 1.0e+47 }  # injected power, where the histories are 0 (erg/s)
  power_swing: { value: 1.2, prior: log-normal, median: 0.5, sigma: 0.8 }  # rise of ln power for each unit of engine
  index: { value: 2.23, prior: normal, mean: 2.2, sigma: 0.6, min: 1, max: 4.5 }  # injected index there
  index_swing: { value: 0, prior: normal, mean: 0, sigma: 0.3 }  # fall of the index for each unit of engine
  cutoff: { value: 1850, prior: log-normal, median: 3000, sigma: 1.3, min: 100, max: 200000 }  # Lorentz factor of the cutoff there
  cutoff_swing: { value: 0, prior: normal, mean: 0, sigma: 0.6 }  # rise of ln cutoff for each unit of engine
  field: { value: 2.51, prior: log-normal, median: 1, sigma: 1.3 }  # magnetic field there (G)
  field_drift: { value: 0.3, prior: log-normal, median: 0.3, sigma: 0.8 }  # rise of ln field for each unit of drift
  field_swing: { value: 0, prior: normal, mean: 0, sigma: 0.6 }  # rise of ln field for each unit of engine
  precision: { value: 0.02, prior: log-normal, median: 0.02, sigma: 1, min: 0.005, max: 0.1 }  # added to errors of under 2%, as a share of the model's flux

# The model includes absorption by the EBL. Mark data that are corrected for it with deabsorbed: true.
data:
  # 8 rows of νFν (erg/cm²/s), at 2.381e14 Hz
  - name: J
    file: data/smarts.csv.gz
    split_by: []
    window: [57183, 57193.5]
    select: { RA: { min: 194, max: 194.1 }, FREQ: { max: 3.0e+14 } }
    unit: erg cm-2 s-1
    units: { FREQ: Hz }
    extinction: 0
    scale: { value: 1, prior: log-normal, median: 1, sigma: 0.05 }  # its calibration against the other bands
    systematic: precision  # its errors are under 2%

  # 8 rows of νFν (erg/cm²/s), at 4.688e14 Hz
  - name: R
    file: data/smarts.csv.gz
    split_by: []
    window: [57183, 57193.5]
    select: { RA: { min: 194, max: 194.1 }, FREQ: { min: 4.0e+14, max: 5.0e+14 } }
    unit: erg cm-2 s-1
    units: { FREQ: Hz }
    extinction: 0
    scale: { value: 1, prior: log-normal, median: 1, sigma: 0.05 }  # its calibration against the other bands
    systematic: precision  # its errors are under 2%

  # 8 rows of νFν (erg/cm²/s), at 5.455e14 Hz
  - name: V
    file: data/smarts.csv.gz
    split_by: []
    window: [57183, 57193.5]
    select: { RA: { min: 194, max: 194.1 }, FREQ: { min: 5.0e+14, max: 6.0e+14 } }
    unit: erg cm-2 s-1
    units: { FREQ: Hz }
    extinction: 0
    scale: { value: 1, prior: log-normal, median: 1, sigma: 0.05 }  # its calibration against the other bands
    systematic: precision  # its errors are under 2%

  # 8 rows of νFν (erg/cm²/s), at 6.818e14 Hz
  - name: B
    file: data/smarts.csv.gz
    split_by: []
    window: [57183, 57193.5]
    select: { RA: { min: 194, max: 194.1 }, FREQ: { min: 6.0e+14 } }
    unit: erg cm-2 s-1
    units: { FREQ: Hz }
    extinction: 0
    scale: { value: 1, prior: log-normal, median: 1, sigma: 0.05 }  # its calibration against the other bands
    systematic: precision  # its errors are under 2%

  # 77 rows of νFν (erg/cm²/s), 0.1582 GeV to 32.06 GeV
  - name: lat
    file: data/Fermi_full_data.csv.gz
    split_by: []
    window: [57183, 57193.5]
    select: { Ra: { min: 194, max: 194.1 } }
    unit: erg cm-2 s-1
    units: { "freq.": Hz }
    student_t: 4  # single points lie far off the rest

  # 2 rows of νFν (erg/cm²/s), 0.708 TeV to 5.623 TeV
  - name: veritas
    file: data/VER-100199-sed-3.ecsv
