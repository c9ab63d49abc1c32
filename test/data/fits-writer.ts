type Keywords = Record<string, string | number>;

export interface Extension {
  keywords?: Keywords;
  /** By a title such as `TIME s`: the name, then the unit. A cell is a double or a vector of them. */
  columns: Record<string, (number | number[])[]>;
}

const padded = (bytes: Buffer, fill: number) =>
  Buffer.concat([bytes, Buffer.alloc((2880 - (bytes.length % 2880)) % 2880, fill)]);

function header(keywords: Keywords): Buffer {
  const text = (key: string, value: string | number) =>
    typeof value === 'string' && key !== 'SIMPLE' ? `'${value.padEnd(8)}'` : String(value).padStart(20);
  const cards = Object.entries(keywords).map(([key, value]) => `${key.padEnd(8)}= ${text(key, value)}`);
  return padded(Buffer.from([...cards, 'END'].map((card) => card.padEnd(80)).join('')), 32);
}

function binaryTable({ keywords, columns }: Extension): Buffer[] {
  const all = Object.values(columns);
  const data = Buffer.from(
    Float64Array.from(all[0].flatMap((_, row) => all.flatMap((cells) => cells[row]))).buffer,
  ).swap64();
  const described = Object.entries(columns).flatMap(([title, cells], k) => [
    [`TTYPE${k + 1}`, title.split(' ')[0]],
    [`TFORM${k + 1}`, `${[cells[0]].flat().length}D`],
    [`TUNIT${k + 1}`, title.split(' ').slice(1).join(' ')],
  ]);
  const shape = { NAXIS: 2, NAXIS1: data.length / all[0].length, NAXIS2: all[0].length, PCOUNT: 0, GCOUNT: 1 };
  return [
    header({
      XTENSION: 'BINTABLE',
      BITPIX: 8,
      ...shape,
      TFIELDS: all.length,
      ...Object.fromEntries(described),
      ...keywords,
    }),
    padded(data, 0),
  ];
}

/** A FITS file of binary tables. */
export const fitsFile = (extensions: Extension[], primary: Keywords = {}) =>
  Buffer.concat([header({ SIMPLE: 'T', BITPIX: 8, NAXIS: 0, ...primary }), ...extensions.flatMap(binaryTable)]);
