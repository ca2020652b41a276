import { resolve } from 'node:path';
import type { Body } from '../../core/geometry/body.ts';
import type { RunResult } from '../api/results.ts';
import { stitch } from './mesh/stitch.ts';
import { weld, type WallMesh } from './mesh/weld.ts';
import { writeAtomically } from '../store/disk.ts';
import { exportFiles } from './exports.ts';
import { describe } from './page/content.ts';
import { figurePath, renderPage } from './page/html.ts';
import { Stage } from './stage.ts';

function wallOf(result: RunResult, body: Body): WallMesh {
  if (result.command === 'map') return weld(result.mesh.vertices, result.mesh.triangles, result.mesh.values);
  const { vertices, triangles } = body.triangulate();
  return weld(vertices, triangles);
}

/** Writes report.html, its figures and the exports into `directory`, and returns their absolute paths. */
export async function writeReport(directory: string, result: RunResult, body: Body): Promise<string[]> {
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
