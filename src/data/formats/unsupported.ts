import { InputError } from '../../numerics/input-error.js';

export const SUPPORTED =
  'The formats that are read are CSV and other text, ECSV, FITS, VOTable, IPAC, QDP, AAS machine-readable and LaTeX tables, and the JSON of SSDC and of the Fermi Light Curve Repository.';

export const unsupported = (what: string, file: string, remedy = 'Save the table as CSV or ECSV.') =>
  new InputError(`this is ${what}, a format that is not supported`, `${remedy} ${SUPPORTED}`, { file });

const UNPACK = 'Unpack it first.';

/** How files start, as a pattern of hexadecimal bytes or as text. */
const SIGNATURES: [RegExp | string, string, string?][] = [
  [/^(504b0304|d0cf11e0)/, 'a spreadsheet or a zip archive', 'Save it as CSV, or unpack it.'],
  [/^(425a683|fd377a58|28b52ffd|1f9d|377abcaf|526172211a)/, 'compressed, but not with gzip', UNPACK],
  [/^.{514}7573746172(00|202000)/, 'a tar archive', UNPACK],
  ['\x89HDF', 'an HDF5 file'],
  [/^434446(01|02|05)/, 'a NetCDF file'],
  ['root\0', 'a ROOT file'],
  ['PAR1', 'a Parquet file'],
  ['ARROW1', 'an Arrow or Feather file'],
  ['\x93NUMPY', 'a NumPy array'],
  [/^800[2-5]/, 'a Python pickle'],
  ['SQLite format', 'an SQLite database'],
  ['MATLAB ', 'a MATLAB file'],
  [/^(524458[23]|580a0000)/, 'an R data file'],
  [/^535200(04|06)/, 'an IDL save file'],
  ['#ASDF', 'an ASDF file'],
  ['%YAML', 'a YAML document'],
  ['%PDF', 'a PDF document'],
  ['%!PS', 'a PostScript document'],
  ['{\\rtf', 'an RTF document'],
  [/^(89504e47|ffd8ff|474946383[79]61|49492a00|4d4d002a)/, 'a picture'],
];

export function refuseOtherFormats(bytes: Buffer, file: string): void {
  const [hex, text] = [bytes.toString('hex', 0, 270), bytes.toString('latin1', 0, 20)];
  const found = SIGNATURES.find(([start]) => (typeof start === 'string' ? text.startsWith(start) : start.test(hex)));
  if (found) throw unsupported(found[1], file, found[2]);
}
