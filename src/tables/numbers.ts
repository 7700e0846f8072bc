export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const WITH_COMMA = /^[+-]?(?:\d+,\d*|,\d+)(?:[eE][+-]?\d+)?$/;
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}([,'’ ])\d{3}(?:\1\d{3})*(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([.'’ ])\d{3}(?:\1\d{3})*(?:,\d*)?$/,
};
const NOT_FINITE = /^([+-]?)(?:(nan)|inf|infinity|∞)$/i;

/** The number in a cell, or undefined if it is none with this decimal mark. */
export function parseNumber(cell: string, decimal: DecimalMark): number | undefined {
  if (decimal === '.' && PLAIN.test(cell)) return Number(cell);
  const text = plainNumber(cell, decimal);
  return text === undefined ? undefined : Number(text);
}

/** The number as JavaScript writes it, with every digit kept. */
export function plainNumber(cell: string, decimal: DecimalMark): string | undefined {
  if (PLAIN.test(cell) && (decimal === '.' || !cell.includes('.'))) return cell;
  if (decimal === ',' && WITH_COMMA.test(cell)) return cell.replace(',', '.');
  const grouped = GROUPED[decimal].exec(cell);
  if (grouped) return cell.replaceAll(grouped[1], '').replace(',', '.');
  const notFinite = NOT_FINITE.exec(cell);
  if (notFinite) return notFinite[2] ? 'NaN' : `${notFinite[1]}Infinity`;
  const respelt = respell(cell);
  return respelt === cell ? undefined : plainNumber(respelt, decimal);
}

export function isNumber(cell: string): boolean {
  return (plainNumber(cell, '.') ?? plainNumber(cell, ',')) !== undefined;
}

/** Typographic and accountants' minus signs, no-break spaces, full-width digits and Fortran exponents. */
function respell(cell: string): string {
  return cell
    .replace(/[\u00a0\u2009\u202f\uff0b-\uff19]/g, (character) => character.normalize('NFKC'))
    .replace(/[−–]/g, '-')
    .replace(/^\((\d[^()]*)\)$|^(\d[^-]*)-$/, '-$1$2')
    .replace(/(?<=\d)[dD](?=[+-]\d+$)/, 'e');
}
