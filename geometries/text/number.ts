const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

function parseDecimal(text: string): number {
  if (DECIMAL.test(text)) return Number(text);
  const plain = text
    .trim()
    .replace(/[−–]/g, '-')
    .replace(/d/i, 'e')
    // Fortran drops the letter from an exponent of three digits: 0.25-100.
    .replace(/^([+-]?\d*\.\d+)([+-]\d{3})$/, '$1e$2');
  return DECIMAL.test(plain) ? Number(plain) : NaN;
}

/** A finite number written as a decimal, with an exponent (`25e-9`, Fortran's `1.0D-3`) or as a fraction (`2/3`). */
export function parseNumber(text: string): number | undefined {
  const slash = text.indexOf('/');
  const value =
    slash < 0 ? parseDecimal(text) : parseDecimal(text.slice(0, slash)) / parseDecimal(text.slice(slash + 1));
  return Number.isFinite(value) ? value : undefined;
}

/** As `parseNumber`, for a place where a comma cannot separate values and so is a decimal mark. */
export const parseLocalNumber = (text: string): number | undefined =>
  parseNumber(text) ?? parseNumber(text.replace(',', '.'));
