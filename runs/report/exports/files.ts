import type { TriangleMesh } from '../../../core/geometry/body.ts';
import { flatten, pointAt, type Vec3 } from '../../../core/geometry/vector.ts';
import { counted } from '../../../core/text/counted.ts';
import { join } from '../../../core/triangles/clip.ts';
import type { MeshField, SolveFields } from '../../api/fields.ts';
import type { MapResult, Minimum } from '../../api/results.ts';
import type { Reportable, Sources } from '../content/index.ts';
import { formatCsv } from '../csv.ts';
import { shareError } from '../figures/charts/survival.ts';
import type { Stage } from '../stage/stage.ts';
import { formatVtk, type Columns } from './vtk.ts';

type Files = Record<string, string>;

interface Found {
  readonly traps?: number;
  readonly parameter?: number;
  readonly energy?: number;
  readonly points: readonly Vec3[];
  readonly shares?: readonly number[];
  readonly minima?: readonly Minimum[];
}

const surfaceVtk = (title: string, { vertices, triangles }: TriangleMesh, data: Columns = {}): string =>
  formatVtk(title, vertices, triangles, 3, data);

const meshOf = ({ vertices, triangles }: MeshField): TriangleMesh => ({
  vertices: Float64Array.from(vertices),
  triangles: Uint32Array.from(triangles),
});

/** For each vertex of the joined meshes, the number of its own, from 1. */
const numbering = (meshes: readonly TriangleMesh[]): number[] =>
  meshes.flatMap(({ vertices }, k) => Array<number>(vertices.length / 3).fill(k + 1));

function mapFiles({ side, inputs: { domain, radius } }: MapResult, { wall }: Stage): Files {
  const [name, quantity] = radius === undefined ? ['regular', 'R(x;x)'] : ['selfTerm', 'self term'];
  const rows = Array.from(wall.values!, (value, j) => [...pointAt(wall.vertices, j), value]);
  return {
    'map.vtk': surfaceVtk(`${side} ${quantity} on ${domain}`, wall, { [name]: wall.values }),
    'map.csv': formatCsv(['x', 'y', 'z', name], rows),
  };
}

function fieldFiles(domain: string, name: string, { slice, wall, absorbers }: SolveFields): Files {
  const meshes = absorbers.map(meshOf);
  const data = { flux: absorbers.flatMap(({ values }) => values), absorber: numbering(meshes) };
  return {
    'slice.vtk': surfaceVtk(`a slice of ${domain}`, meshOf(slice), { [name]: slice.values }),
    'wall.vtk': surfaceVtk(`the wall of ${domain}`, meshOf(wall), { [name]: wall.values }),
    'flux.vtk': surfaceVtk(`the absorbers in ${domain}`, join(meshes), data),
  };
}

function siteFiles(result: Exclude<Reportable, MapResult>): Files {
  const { domain, radius } = result.inputs;
  const vary = result.command === 'study' ? result.inputs.vary : undefined;
  const radiusOf = (j: number): number | undefined => radius?.[j] ?? radius?.[0];
  const found: readonly Found[] = result.command === 'study' ? result.results : [result];
  const files: Files = {};
  for (const { traps, parameter, points, shares } of found.filter((row) => row.points.length > 0)) {
    const indices = [...points.keys()];
    const data = {
      site: indices.map((j) => j + 1),
      radius: radius && indices.map((j) => radiusOf(j)!),
      share: shares?.slice(0, points.length),
    };
    const rank = vary ? `_${vary.values.indexOf(parameter!) + 1}` : '';
    const name = result.command === 'study' ? `traps/traps_${traps}${rank}.vtk` : 'traps.vtk';
    files[name] = formatVtk(`${counted(points.length, 'site')} in ${domain}`, flatten(points), indices, 1, data);
  }
  if (!('traps' in result.inputs)) return files;
  const rows = found.flatMap((best) =>
    (best.minima?.length ? best.minima : [best]).flatMap(({ energy, points }, k) =>
      points.map((point, j) => [
        best.traps,
        k + 1,
        energy,
        j + 1,
        ...point,
        radiusOf(j),
        ...(vary ? [best.parameter] : []),
      ]),
    ),
  );
  const header = ['traps', 'minimum', 'energy', 'site', 'x', 'y', 'z', 'radius', ...(vary ? ['parameter'] : [])];
  return { ...files, 'traps.csv': formatCsv(header, rows) };
}

/** The data files of a run, by name. */
export function exportFiles(result: Reportable, { stage, stages, fields }: Sources): Files {
  if (result.command === 'map') return mapFiles(result, stage);
  const { domain } = result.inputs;
  const files = siteFiles(result);
  if (result.command === 'study' && result.inputs.vary) {
    const { name, values } = result.inputs.vary;
    for (const [value, { wall }] of stages) {
      files[`traps/body_${values.indexOf(value) + 1}.vtk`] = surfaceVtk(`${domain} at ${name} = ${value}`, wall);
    }
    return files;
  }
  files['body.vtk'] = surfaceVtk(domain, stage.wall);
  if (stage.regions.length > 0) {
    const meshes = stage.regions.map(({ mesh }) => mesh);
    const title = stage.regions.map(({ name }, k) => `${k + 1} ${name}`).join('; ');
    files['regions.vtk'] = surfaceVtk(title, join(meshes), { region: numbering(meshes) });
  }
  if (result.command === 'simulate' && result.survivalCurve) {
    const rows = result.survivalCurve.map(({ time, survival }) => [time, survival, shareError(survival, result.paths)]);
    files['survival.csv'] = formatCsv(['time', 'survival', 'standardError'], rows);
  }
  if (result.command === 'solve' && fields) {
    Object.assign(
      files,
      fieldFiles(domain, result.capacitance === undefined ? 'meanTime' : 'captureProbability', fields),
    );
  }
  return files;
}
