import { flatten, pointAt } from '../../core/geometry/vector.ts';
import type { Minimum, RunResult } from '../api/results.ts';
import { formatCsv } from './csv.ts';
import type { WallMesh } from '../../core/triangles/weld.ts';

type Columns = Readonly<Record<string, ArrayLike<number> | undefined>>;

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
function formatVtk(title: string, points: Float64Array, cells: ArrayLike<number>, size: 1 | 3, data: Columns): string {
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

interface Found {
  readonly traps: number;
  readonly energy: number;
  readonly points: Minimum['points'];
  readonly shares?: readonly number[];
  readonly minima?: readonly Minimum[];
}

/** The data files of a run, by name. */
export function exportFiles(result: RunResult, mesh: WallMesh): Record<string, string> {
  const { domain } = result.inputs;
  const { vertices, triangles, values = [] } = mesh;
  if (result.command === 'map') {
    const rows = Array.from(values, (value, j) => [...pointAt(vertices, j), value]);
    return {
      'map.vtk': formatVtk(`${result.side} R(x;x) on ${domain}`, vertices, triangles, 3, { regular: values }),
      'map.csv': formatCsv(['x', 'y', 'z', 'regular'], rows),
    };
  }
  const { radius } = result.inputs;
  const radiusOf = (j: number): number | undefined => radius?.[j] ?? radius?.[0];
  const found: readonly Found[] = result.command === 'study' ? result.results : [result];
  const files: Record<string, string> = { 'body.vtk': formatVtk(domain, vertices, triangles, 3, {}) };
  for (const { traps, points, shares } of found) {
    const indices = [...points.keys()];
    const data = { site: indices.map((j) => j + 1), radius: radius && indices.map((j) => radiusOf(j)!), share: shares };
    const name = result.command === 'study' ? `traps/traps_${traps}.vtk` : 'traps.vtk';
    files[name] = formatVtk(`${traps} sites in ${domain}`, flatten(points), indices, 1, data);
  }
  const rows = found.flatMap((best) =>
    (best.minima?.length ? best.minima : [best]).flatMap(({ energy, points }, k) =>
      points.map((point, j) => [best.traps, k + 1, energy, j + 1, ...point, radiusOf(j)]),
    ),
  );
  files['traps.csv'] = formatCsv(['traps', 'minimum', 'energy', 'site', 'x', 'y', 'z', 'radius'], rows);
  return files;
}
