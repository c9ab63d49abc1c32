"""The Python half of python.mjs. For each line of JSON that it reads, it prints the milliseconds of that work."""

import json
import sys
import time
import warnings

import numpy as np

import flarefit

warnings.simplefilter("ignore", flarefit.FlarefitWarning)
posteriors = {workers: flarefit.Posterior(sys.argv[1], workers=workers) for workers in (1, 2)}
for line in sys.stdin:
    task = json.loads(line)
    function = getattr(posteriors[task["workers"]], task["function"])
    batches = [np.array(batch) for batch in task["batches"]]
    began = time.perf_counter()
    for batch in batches:
        function(batch)
    print(1000 * (time.perf_counter() - began), flush=True)
