/** To so many significant digits, with no trailing zeros. */
export function short(value: number, digits = 6): string {
  if (!Number.isFinite(value)) return 'unknown';
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size === 0 || (size >= 1e-4 && size < 1e7) ? String(rounded) : rounded.toExponential();
}

export const small = (value: number): string =>
  value === 0 || !Number.isFinite(value) ? short(value) : value.toExponential(1);

/**
 * To ten decimals, or eleven digits far from 1, but to no more than two places past the error's leading digit.
 * An error estimate is cautious, and those two places are usually right.
 */
export function withinError(value: number, error: number): string {
  if (!Number.isFinite(value)) return 'unknown';
  const magnitude = value === 0 ? 0 : Math.floor(Math.log10(Math.abs(value)));
  const supported = Number.isFinite(error) ? 2 - Math.floor(Math.log10(error)) : 3 - magnitude;
  if (magnitude >= -3 && magnitude < 5) return value.toFixed(Math.max(0, Math.min(10, supported)));
  return value.toExponential(Math.max(0, Math.min(10, supported + magnitude)));
}

export const yesNo = (value: boolean): string => (value ? 'yes' : 'no');
export const percent = (share: number): string => `${Math.round(100 * share)}%`;
export const triple = (vector: readonly number[], digits = 8): string =>
  `(${vector.map((value) => short(value, digits)).join(', ')})`;

/** Places worth printing of a figure that has no error estimate of its own. */
export const placesFor = (tolerance: number): number => Math.max(4, Math.min(8, Math.round(-Math.log10(tolerance))));

/** Formats coordinates or gradients alike, to so many places of the largest, so that rounding noise shows as zero. */
export function alike(vectors: readonly (readonly number[])[], least = 0, places = 8): (value: number) => string {
  const largest = vectors.reduce((most, vector) => Math.max(most, ...vector.map(Math.abs)), least);
  const exponent = largest > 0 ? Math.floor(Math.log10(largest)) : 0;
  const [unit, suffix] = exponent >= -2 && exponent < 4 ? [1, ''] : [10 ** exponent, `e${exponent}`];
  return (value) => `${(value / unit).toFixed(places).replace(/^-(?=[0.]+$)/, '')}${suffix}`;
}

/** To the place of the uncertainty's leading digit. */
export const withinUncertainty = (value: number, uncertainty: number): string => withinError(value, 100 * uncertainty);
