import { channelsOf } from '../fit/highest-frequency.js';
import { DOMINGUEZ_Z_MAX, dominguez } from '../model/ebl-dominguez.js';
import { samplesOf } from '../model/observer/passband.js';
import type { Channel } from '../model/source.js';
import type { Project } from './project.js';

/** Say so when the EBL would absorb more than this share of a band. */
const NOTICEABLE = 0.05;
/** A band's own spectrum is not known before the fit, so it is taken to have this photon index. */
const INDEX = 2.5;

function shareAbsorbed(channel: Channel, z: number): number {
  const { lnNu, weights } = samplesOf(channel, 0.25);
  const fluxes = lnNu.map((x, i) => weights[i] * Math.exp((2 - INDEX) * (x - lnNu[0])));
  const left = fluxes.reduce((sum, flux, i) => sum + flux * Math.exp(-dominguez(Math.exp(lnNu[i]), z).tau), 0);
  return 1 - left / fluxes.reduce((a, b) => a + b);
}

/** A note for a project that names no EBL model, if one would matter to its data or its light curves. */
export function eblNote({ model, datasets, outputs }: Project, z: number): string[] {
  if (model.ebl !== 'none') return [];
  const observed = outputs.lightcurves.filter(
    ({ view }) => !view.deabsorbed && (view.frame ?? 'observer') === 'observer',
  );
  const shares = [
    ...datasets
      .filter(({ deabsorbed }) => !deabsorbed)
      .map((dataset) => ({ name: dataset.name, channels: channelsOf(dataset) })),
    ...observed.map(({ name, channel }) => ({ name, channels: [channel] })),
  ].map(({ name, channels }) => ({
    name,
    share: channels.reduce((most, channel) => Math.max(most, shareAbsorbed(channel, Math.min(z, DOMINGUEZ_Z_MAX))), 0),
  }));
  const absorbed = shares.filter(({ share }) => share > NOTICEABLE);
  if (absorbed.length === 0) return [];
  const list = absorbed.map(({ name, share }) => `${Math.round(100 * share)}% of ${name}`).join(', ');
  return [
    `No EBL model is named, but one would absorb up to about ${list}. Set "ebl: dominguez" under "model", or mark what ` +
      'is already corrected with "deabsorbed: true".',
  ];
}
