# How to read the files of Mrk 421's flare in April 2013. Get them first: node examples/download.mjs mrk421-2013
data:
  # Nine NuSTAR spectra. They are all that this export of the SSDC SED Builder has on these days.
  - { name: nustar, file: data/ssdc-mrk421.json, split_by: [], window: &april [56391, 56402] }
  # Count rates. The conversion holds for one spectral shape only.
  - name: bat
    file: data/mk421swiftbat.csv
    columns: { time: t, flux: x, flux_err: err }
    time_zero: 0.5
    units: { time: d }
    exposure: 86400
    unit: ct/s
    conversion: 6e-8 erg cm-2 s-1
    band: [15 keV, 50 keV]
    window: *april
  # The file does not give its band, so this one is assumed.
  - name: lat
    file: data/mrk421_1day.csv
    columns: { time: tc, flux: f, flux_err: df, flux_ul: null }
    exposure: 86400
    unit: cm-2 s-1
    band: [0.1 GeV, 300 GeV]
    window: *april
