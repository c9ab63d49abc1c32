import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../numerics/input-error.js';
import { parseTitle } from '../names.js';
import { quoted } from '../table.js';
import { readText } from '../text.js';

/** XSPEC's unfolded spectra: the plot's name, its label without spaces and brackets, and its unit. */
const PLOTS: [string, string, string][] = [
  ['eeuf', 'keV2Photonscm-2s-1keV-1', 'keV cm-2 s-1'],
  ['euf', 'keVPhotonscm-2s-1keV-1', 'keV cm-2 s-1 keV-1'],
  ['uf', 'Photonscm-2s-1keV-1', 'cm-2 s-1 keV-1'],
];

export interface SpectrumAxes {
  energy?: string;
  flux?: string;
  note?: string;
}

function label(commands: string, axis: string): string | undefined {
  const text = new RegExp(`^[ \\t]*LA(?:B|BEL)?[ \\t]+${axis}[ \\t]+(.+)`, 'im').exec(commands)?.[1];
  // PGPLOT's escapes raise and lower the text.
  return text?.replace(/\\[ud]|"/g, '').trim();
}

/**
 * The units of a QDP file that holds a spectrum. XSPEC writes the axes' labels to a file of commands, which the
 * data name as `@NAME.pco`. Without that file, a name such as `eeuf` is all that says what was plotted.
 */
export async function spectrumAxes(text: string, file: string): Promise<SpectrumAxes | undefined> {
  const name = basename(/^[ \t]*@(\S+\.pco)/im.exec(text)?.[1] ?? '');
  const path = join(dirname(file), name);
  const commands = name && existsSync(path) ? await readText(path, { limit: 2 ** 20 }) : text;
  const [x, y = ''] = [label(commands, 'X'), label(commands, 'Y')];
  if (x === undefined) {
    const [plot, , flux] = PLOTS.find(([one]) => new RegExp(`(?<![a-z])${one}(spec)?(?![a-z])`, 'i').test(name)) ?? [];
    const note = `warning: ${name} is not beside the file, so only its name says that this is XSPEC's plot ${plot}, in ${flux} against keV`;
    return plot ? { energy: 'keV', flux, note } : undefined;
  }
  if (!/energy|frequency|wavelength|channel/i.test(x)) return undefined;
  if (/counts|cts/i.test(y) || /channel/i.test(x)) {
    const remedy = 'In XSPEC, write it after "setplot energy" and "plot eeufspec".';
    throw new InputError(`this is a detector's spectrum, ${quoted(y)} against ${quoted(x)}, and not a flux`, remedy, {
      file,
    });
  }
  const flux = PLOTS.find(([, written]) => written === y.replace(/[\s()]/g, ''))?.[2];
  return { energy: parseTitle(x).unit, flux: flux ?? (/^ergs? cm-2 s-1$/.test(y) ? y : undefined) };
}
