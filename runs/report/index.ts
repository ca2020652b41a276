import { resolve } from 'node:path';
import type { Body } from '../../core/geometry/body.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import type { SolveFields } from '../api/fields.ts';
import type { RunResult } from '../api/results.ts';
import { stitch } from '../../core/triangles/stitch.ts';
import { weld, type WallMesh } from '../../core/triangles/weld.ts';
import { writeAtomically } from '../store/disk.ts';
import { exportFiles } from './exports.ts';
import { describe } from './page/content.ts';
import { figurePath, renderPage } from './page/html.ts';
import { Stage } from './stage.ts';
import { parseView } from './view.ts';

export interface ReportOptions {
  /** From where the shaded pictures are seen: see `parseView`. */
  readonly view?: string | Vec3;
  /** In a sweep over a number, the body at each of its values. */
  readonly bodyAt?: (parameter: number) => Promise<Body>;
  /** What `solve` sampled for its pictures. */
  readonly fields?: SolveFields;
}

function wallOf(result: RunResult, body: Body): WallMesh {
  if (result.command === 'map') return weld(result.mesh.vertices, result.mesh.triangles, result.mesh.values);
  const { vertices, triangles } = body.triangulate();
  return weld(vertices, triangles);
}

/** Writes report.html, its figures and the exports into `directory`, and returns their absolute paths. */
export async function writeReport(
  directory: string,
  result: RunResult,
  body: Body,
  options: ReportOptions = {},
): Promise<string[]> {
  if (options.view !== undefined) parseView(options.view);
  const mesh = stitch(wallOf(result, body));
  const stage = new Stage(body, result, mesh);
  const report = describe(result, stage, body);
  const exported = exportFiles(result, mesh);
  const files = {
    'report.html': renderPage(result, report, stage.scene, Object.keys(exported)),
    ...Object.fromEntries(report.figures.map((figure) => [figurePath(figure), `${figure.svg.text}\n`])),
    ...exported,
  };
  return Object.entries(files).map(([name, content]) => {
    const path = resolve(directory, name);
    writeAtomically(path, content);
    return path;
  });
}
