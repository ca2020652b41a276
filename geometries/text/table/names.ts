export const AXES = ['x', 'y', 'z'];

const BRACKETED = / *(\([^(),;]*\)|\[[^[\],;]*\])/g;
const UNITS = new Map(
  Object.entries({
    nm: 'nm nanometer nanometers nanometre nanometres',
    µm: 'µm μm um micron microns micrometer micrometers micrometre micrometres',
    mm: 'mm',
    cm: 'cm',
    km: 'km',
    m: 'm',
    Å: 'å angstrom',
    voxels: 'px pixel pixels voxel voxels slice slices',
  }).flatMap(([unit, spellings]) => spellings.split(' ').map((spelling) => [spelling, unit] as const)),
);
const wordSet = (list: string): Set<string> => new Set(list.split(/\s+/));
/** With one of these, x names a component of something that is not a position. */
const NOT_POSITION = wordSet(`err error sigma sd std stdev var variance uncertainty precision size width extent
  velocity vel speed acceleration normal normals force gradient grad direction displacement delta shift scale min max`);
const ANGLES = wordSet('theta phi θ φ lat latitude lon longitude azimuth');
/** Words that head columns and are rare in a title. */
const HEADINGS = wordSet(`x y z r rho radius radii diameter t time frame id index n no name label site row col column
  plane slice page depth height width area volume intensity value weight mass charge`);
/** Numbered columns that are x, y and z in order: those of R, MATLAB, pandas and ParaView. */
const IN_ORDER = /^(|v|x|c|p|var|col|column|field|points?|pos|position|coords?|coordinates?|xyz)[ _.:]?$/i;

export const withoutUnits = (text: string): string => text.replace(BRACKETED, '');
/** Keeps a bracketed unit in one cell with its name, also where spaces separate the cells. */
export const gluedUnits = (text: string): string => text.replace(BRACKETED, (unit) => unit.replace(/\s/g, ''));

const wordsOf = (name: string): string[] =>
  withoutUnits(name)
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .match(/\p{L}+/gu) ?? [];

/** The unit of length in a name such as `x (µm)` or `radius_nm`, or in a cell of a row of units. */
export const unitOf = (name: string): string | undefined =>
  UNITS.get(/(\p{L}+)[\])]?$/u.exec(name)?.[1].toLowerCase() ?? '');

export const isUnit = (cell: string): boolean =>
  /^[[(]?(-|a\.?u\.?|\p{L}+)[\])]?$/u.test(cell) &&
  (unitOf(cell) !== undefined || /^[[(]?(-|a\.?u\.?)[\])]?$/.test(cell));

/** The columns whose words pass the first test that any column passes. */
function firstMatches(names: readonly string[], ...tests: ((words: string[]) => boolean)[]): number[] {
  const words = names.map(wordsOf);
  const found = tests.map((test) => words.flatMap((name, k) => (test(name) ? [k] : [])));
  return found.find((columns) => columns.length > 0) ?? [];
}

/** The columns named for an axis: `x` itself or, failing that, a name such as `pos_x`, `Position X` or `x1`. */
export function columnsFor(names: readonly string[], axis: string): number[] {
  const compound = new RegExp(`^(c|p|pos|coord)?${axis}(c|m|pos|coord)?$`);
  return firstMatches(
    names,
    (words) => words.join(' ') === axis,
    (words) => words.some((word) => compound.test(word)) && !words.some((word) => NOT_POSITION.has(word)),
  );
}

/** The columns that could hold a site's radius. Beside g and b, r is a colour. */
export function radiusColumns(names: readonly string[]): number[] {
  const isColoured = ['g', 'b'].every((colour) => names.some((name) => name.toLowerCase() === colour));
  const only = (words: string[], test: RegExp): boolean =>
    test.test(words.filter((word) => !UNITS.has(word)).join(' '));
  return firstMatches(
    names,
    (words) => only(words, /^radi(us|i)$/),
    (words) => !isColoured && only(words, /^(r|rad)$/),
    (words) => words.includes('radius') && !words.some((word) => NOT_POSITION.has(word)),
  );
}

/** Runs of columns such as `V1, V2, V3` or `axis-0, axis-1, axis-2`, each with what stands before its numbers. */
function numberedRuns(names: readonly string[]): { prefix: string; columns: number[] }[] {
  const parts = names.map((name) => /^(.*?)(\d{1,9})$/.exec(withoutUnits(name)));
  return parts.flatMap((first, start) => {
    if (!first || Number(first[2]) > 1 || (first[2] === '1' && parts[start - 1]?.[0] === `${first[1]}0`)) return [];
    const columns = [start];
    while (parts[start + columns.length]?.[0] === first[1] + (Number(first[2]) + columns.length))
      columns.push(start + columns.length);
    return columns.length >= 3 ? [{ prefix: first[1], columns }] : [];
  });
}

export const hasNumberedColumns = (names: readonly string[]): boolean => numberedRuns(names).length > 0;

/** The three columns whose names say no more than first, second and third, if there are just three. */
export function columnsInOrder(names: readonly string[]): number[] | undefined {
  if (names.join().toLowerCase() === 'a,b,c') return [0, 1, 2];
  const runs = numberedRuns(names).filter(({ prefix }) => IN_ORDER.test(prefix));
  return runs.length === 1 && runs[0].columns.length === 3 ? runs[0].columns : undefined;
}

/** The names of three axes of an image array, as napari and scikit-image write them. */
export function imageAxes(names: readonly string[]): string[] | undefined {
  const run = numberedRuns(names).find(({ prefix }) => /axis|dim|centroid|-$/i.test(prefix));
  return run?.columns.slice(-3).map((column) => names[column]);
}

export const isAngle = (name: string): boolean => ANGLES.has(wordsOf(name).join(' '));

export const isHeading = (name: string): boolean =>
  isAngle(name) || (!/\s/.test(name) && HEADINGS.has(wordsOf(name)[0]));
