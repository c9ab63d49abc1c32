// The steps of JetSeT's two-zone tutorial, through the library. For its plots: flarefit simulate two-zone.yaml
// usage: node tutorial.mjs [FILE to save the run in]
import { fileURLToPath } from 'node:url';
import { loadProject, loadRun, simulate } from 'flarefit';

const saved = process.argv[2] ?? 'two-zone-simulate/simulation.json';
const top = (values) => values.indexOf(Math.max(...values));
const short = (value) => value.toExponential(3);

const run = simulate(await loadProject(fileURLToPath(new URL('two-zone.yaml', import.meta.url))));
for (const { name, value, unit } of run.derived()) console.log(name.padEnd(24), short(value), unit);

for (const zone of ['radiator', 'accelerator']) {
  const { gamma, density } = run.electrons({ zone, times: [1e5] });
  const energy = density[0].map((n, i) => n * gamma[i] ** 2);
  console.log(`${zone}: when acceleration stops, γ²N peaks at γ = ${short(gamma[top(energy)])}`);

  const seds = run.seds({ zone, crossing: 'none', times: { from: 0, to: 34000, count: 500 } });
  const { time, nu, nuFnu } = seds[top(seds.map((sed) => Math.max(...sed.nuFnu)))];
  console.log(`${zone}: the SED is highest at ${short(time)} s and ${short(nu[top(nuFnu)])} Hz`);
}

const times = { from: 0, to: 34000, step: 100 };
const report = (name, { time, flux }) =>
  console.log(`${name}: ${short(flux[top(flux)])} erg/cm²/s at ${time[top(flux)]} s`);
for (const crossing of ['none', 'jetset', 'sphere']) {
  report(`gamma rays, crossing ${crossing}`, run.lightcurve({ band: ['2.4e22 Hz', '7.2e25 Hz'], crossing, times }));
}

await run.save(saved);
const again = await loadRun(saved);
report(`X-rays, from ${saved}`, again.lightcurve({ band: ['1e17 Hz', '1e18 Hz'], crossing: 'none', times }));
