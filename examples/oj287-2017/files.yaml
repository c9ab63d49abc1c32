# How to read the files of OJ 287's flare in February 2017. Get them first: node examples/download.mjs oj287-2017
data:
  # Swift XRT in three bands. The file does not give their edges, so these are assumed.
  - { name: soft, file: &xrt data/XRT-000180-lc-1.ecsv, part: soft, band: [0.3 keV, 1 keV], window: &flare [57770, 57815] }
  - { name: medium, file: *xrt, part: mod, band: [1 keV, 3 keV], window: *flare }
  - { name: hard, file: *xrt, part: hard, band: [3 keV, 10 keV], window: *flare }
  - { name: lat, file: data/LAT-000180-lc-1.ecsv, window: *flare }
  - { name: veritas, file: data/VER-000180-lc-1.ecsv, window: *flare }
