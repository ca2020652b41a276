export type Columns = Readonly<Record<string, ArrayLike<number> | undefined>>;

function lines(values: ArrayLike<number>, width: number, prefix = ''): string {
  let text = '';
  for (let at = 0; at < values.length; at++) {
    text += `${at % width ? ' ' : prefix}${values[at]}${(at + 1) % width ? '' : '\n'}`;
  }
  return text;
}

/**
 * Polygonal data in VTK's legacy ASCII format, with cells of one point or of three. The first array of `data` is the
 * one that colours it.
 */
export function formatVtk(
  title: string,
  points: Float64Array,
  cells: ArrayLike<number>,
  size: 1 | 3,
  data: Columns,
): string {
  const [count, cellCount] = [points.length / 3, cells.length / size];
  const [first, ...rest] = Object.entries(data).flatMap(([name, values]) => (values ? [{ name, values }] : []));
  return [
    // The title is one line of at most 256 bytes.
    `# vtk DataFile Version 3.0\n${`narrowcap: ${title}`.replace(/[^ -~]/g, '?').slice(0, 250)}\nASCII\nDATASET POLYDATA\n`,
    `POINTS ${count} double\n${lines(points, 3)}`,
    `${size === 1 ? 'VERTICES' : 'POLYGONS'} ${cellCount} ${cellCount * (size + 1)}\n${lines(cells, size, `${size} `)}`,
    first ? `POINT_DATA ${count}\nSCALARS ${first.name} double 1\nLOOKUP_TABLE default\n${lines(first.values, 1)}` : '',
    rest.length > 0 ? `FIELD attributes ${rest.length}\n` : '',
    ...rest.map(({ name, values }) => `${name} 1 ${count} double\n${lines(values, 1)}`),
  ].join('');
}
