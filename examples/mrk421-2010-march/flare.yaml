# Two weeks of Mrk 421 in March 2010, in both humps: a fading blob over the quiet source.
# The X-rays' changes from day to day are left to flicker. The field and the radius rest on the count rates' conversions.
# The TeV spectra are taken as absorbed by the EBL, which their files do not say, and the quiet source as that of 2009.
# Get the data first: node examples/download.mjs mrk421-2010-march
#
# The priors are centred on a rough match to these data, so they are no basis for an evidence.
name: Mrk 421, March 2010
version: 1
accuracy: fast  # its error is far below these data's; a fit warns if that changes

model:
  zones: 1  # electrons are injected straight into the blob; 2 puts an accelerator before it
  injection: plc  # a power law from gmin, cut off above gamma_cut
  injection_profile: { shape: exponential }  # a pulse that rises and decays

# A number fixes a parameter, a prior frees it, and an expression ties it to others. Times are comoving.
# A log-normal's sigma is in ln: 1 is a factor of 2.7 either way.
parameters:
  z_cosm: 0.031  # redshift
  beam_obj: { value: 31, prior: log-normal, median: 31, sigma: 0.3, min: 5, max: 150 }  # Doppler factor δ
  B_rad: { value: 0.06, prior: log-normal, median: 0.06, sigma: 2 }  # magnetic field in the radiator (G)
  R_rad_start: { value: 3.7e+16, prior: log-normal, median: 3.7e+16, sigma: 2 }  # radius of the radiator (cm)
  T_esc_rad: { value: 2, prior: log-normal, median: 2, sigma: 1, min: 1 }  # escape time from the radiator (R/c)
  gmin: { value: 1000, prior: log-normal, median: 1000, sigma: 2, min: 2, max: 1.0e+6 }  # lowest Lorentz factor
  gmax: 1.0e+7  # highest Lorentz factor
  gamma_cut: { value: 380000, prior: log-normal, median: 380000, sigma: 2, min: 1000, max: 1.0e+7 }  # Lorentz factor of the cutoff
  p: { value: 1.9, prior: normal, mean: 1.9, sigma: 0.5, min: 1, max: 4 }  # power-law index
  t0: { value: 55260.6, prior: uniform, min: 55251.22, max: 55269.97 }  # date of t_obs = 0 (MJD)
  L_inj: { value: 3.7e+40, prior: log-uniform, min: 3.7e+37, max: 3.7e+43 }  # injected power (erg/s)
  injection_profile.t_peak: 260000 * beam_obj / (1 + z_cosm)  # time of the pulse (s)
  injection_profile.t_rise: { value: 1.3e+6, prior: log-normal, median: 1.3e+6, sigma: 1 }  # e-folding time of its rise (s)
  # For an engine that stops at once, so that only cooling and escape dim the blob, write injection_profile.t_decay: 1.0e+5
  injection_profile.t_decay: { value: 1.4e+7, prior: log-normal, median: 1.4e+7, sigma: 1 }  # e-folding time of its decay (s)

# A static blob. Undated points constrain it alone.
steady:
  - name: steady
    electrons: bkn
    parameters:
      # 1. No beam_obj of its own: both blobs are in one jet.
      B_rad: { value: 0.05, prior: log-uniform, min: 0.001, max: 10 }  # magnetic field in the radiator (G)
      R_rad_start: { value: 3.0e+16, prior: log-uniform, min: 1.0e+14, max: 1.0e+18 }  # radius of the radiator (cm)
      N: { value: 3.2, prior: log-uniform, min: 3.2e-5, max: 320000 }  # electron density of an initial or steady population (cm-3)
      gamma_break: { value: 200000, prior: log-uniform, min: 2000, max: 2.0e+7 }  # Lorentz factor of the break
      p: { value: 2.2, prior: uniform, min: 1, max: 3.5 }  # power-law index
      p_1: { value: 3.8, prior: uniform, min: 2.5, max: 6 }  # index above the break
      gmin: 100  # lowest Lorentz factor
      gmax: 1.0e+8  # highest Lorentz factor

# The model includes absorption by the EBL. Mark data that are corrected for it with deabsorbed: true.
data:
  # 67 rows of νFν (erg/cm²/s), 1.201e15 Hz to 3.972 TeV
  - name: quiet-2009
    file: data/agnpy-mrk421.ecsv
    split_by: []
    select: { e_ref: { min: 4 } }
    mjd: none
    systematic: 0.1  # for points from different instruments and times

  # 12 rows of energy flux (erg/cm²/s), 0.3 keV to 10 keV
  - name: xrt
    file: data/mk421swiftxrt.csv
    columns: { time: t, flux: x, flux_err: err }
    time_zero: mjd
    unit: "ct/s"
    conversion: "3.7e-11 erg cm-2 s-1"
    window: [55262.5, 55276.5]
    band: [0.3 keV, 10 keV]
    # 2. No baselines here or below: the steady blob is the steady flux.
    scale: { value: 1, prior: log-normal, median: 1, sigma: 0.2 }  # the conversion to flux depends on the spectrum
    flicker: { amplitude: { value: 0.25, prior: log-uniform, min: 0.005, max: 0.5 } }  # the points scatter about the flares by more than their errors

  # 15 rows of energy flux (erg/cm²/s), 15 keV to 50 keV
  - name: bat
    file: data/mk421swiftbat.csv
    columns: { time: t, flux: x, flux_err: err }
    time_zero: 0.5
    units: { time: d }
    exposure: 86400
    unit: "ct/s"
    conversion: "6e-8 erg cm-2 s-1"
    window: [55262.5, 55276.5]
    band: [15 keV, 50 keV]
    scale: { value: 1, prior: log-normal, median: 1, sigma: 0.2 }  # the conversion to flux depends on the spectrum

  # 14 rows of photon flux (1/cm²/s), 0.1 GeV to 0.3 TeV
  - name: lat
    file: data/mrk421_1day.csv
    columns: { time: tc, flux: f, flux_err: df, flux_ul: null }
    exposure: 86400
    unit: "cm-2 s-1"
    window: [55262.5, 55276.5]
    band: [0.1 GeV, 300 GeV]
    student_t: 4  # single points lie far off their neighbours

  # 5 rows of νFν (erg/cm²/s), 0.235 TeV to 2.311 TeV
  - name: night-1
    file: data/VER-000049-sed-1.ecsv
    mjd: 55265.34

  # 9 rows of νFν (erg/cm²/s), 0.209 TeV to 3.256 TeV
  - name: night-2
    file: data/VER-000049-sed-2.ecsv
    mjd: 55267.28

  # 4 rows of νFν (erg/cm²/s), 0.329 TeV to 1.827 TeV
  - name: night-3
    file: data/VER-000049-sed-3.ecsv
    mjd: 55268.23

  # 5 rows of νFν (erg/cm²/s), 0.33 TeV to 3.251 TeV
  - name: night-4
    file: data/VER-000049-sed-4.ecsv
    mjd: 55269.22

  # 4 rows of νFν (erg/cm²/s), 0.234 TeV to 1.301 TeV
  - name: night-5
    file: data/VER-000049-sed-5.ecsv
    mjd: 55270.31

  # 5 rows of νFν (erg/cm²/s), 0.234 TeV to 2.304 TeV
  - name: night-6
    file: data/VER-000049-sed-6.ecsv
    mjd: 55271.31

  # 4 rows of νFν (erg/cm²/s), 0.233 TeV to 1.294 TeV
  - name: night-7
    file: data/VER-000049-sed-7.ecsv
    mjd: 55272.33

  # 3 rows of νFν (erg/cm²/s), 0.233 TeV to 0.731 TeV
  - name: night-8
    file: data/VER-000049-sed-8.ecsv
    mjd: 55273.32

  # 3 rows of νFν (erg/cm²/s), 0.234 TeV to 0.733 TeV
  - name: night-9
    file: data/VER-000049-sed-9.ecsv
    mjd: 55274.3
