import { resolve } from 'node:path';
import type { Body } from '../../core/geometry/body.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import { join } from '../../core/triangles/clip.ts';
import { weld } from '../../core/triangles/weld.ts';
import type { SolveFields } from '../api/fields.ts';
import type { StudyResult } from '../api/results.ts';
import { writeAtomically } from '../store/disk.ts';
import { describe, type Reportable } from './content/index.ts';
import { picturedValues } from './content/sweep.ts';
import { exportFiles } from './exports/files.ts';
import { figureSvg } from './figures/figure.ts';
import { figurePath, renderPage } from './page/html.ts';
import { closedWall, Stage, type Setting } from './stage/stage.ts';
import { parseView } from './view.ts';

export type { Reportable };

export interface ReportOptions {
  /** From where the shaded pictures are seen: see `parseView`. */
  readonly view?: string | Vec3;
  /** In a sweep over a number, the body at each of its values. */
  readonly bodyAt?: (parameter: number) => Promise<Body>;
  /** What `solve` sampled for its pictures. */
  readonly fields?: SolveFields;
}

/** Triangles on each curved body of a sweep, whose pictures are small and many. */
const SWEEP_TRIANGLES = 3000;

function settingOf(result: Reportable, { view, fields }: ReportOptions): Setting {
  const viewpoint = view === undefined ? undefined : parseView(view);
  if (result.command === 'map') return { sites: 'surface', viewpoint };
  const { sites, inputs } = result;
  const placements = result.command === 'study' ? result.results : [result];
  const fixed = ('fixed' in inputs && inputs.fixed?.length) || 0;
  const solved = sites === 'surface' ? (fields?.absorbers.slice(0, placements[0].points.length) ?? []) : [];
  return {
    ...inputs,
    sites,
    viewpoint,
    free: placements.flatMap(({ points }) => points.slice(fixed)),
    windows: solved.length > 0 ? join(solved.map(({ vertices, triangles }) => weld(vertices, triangles))) : undefined,
  };
}

/** The bodies of a sweep, with the axes and the unit of the first. */
async function sweepStages(result: StudyResult, options: ReportOptions): Promise<Map<number, Stage>> {
  const stages = new Map<number, Stage>();
  if (!result.inputs.vary || !options.bodyAt) return stages;
  for (const value of picturedValues(result)) {
    const body = await options.bodyAt(value);
    const setting = settingOf({ ...result, results: result.results.filter((row) => row.parameter === value) }, options);
    const [first] = stages.values();
    stages.set(value, new Stage(body, closedWall(body.triangulate(SWEEP_TRIANGLES)), setting, first));
  }
  return stages;
}

/** Writes report.html, its figures and the exports into `directory`, and returns their absolute paths. */
export async function writeReport(
  directory: string,
  result: Reportable,
  body: Body,
  options: ReportOptions = {},
): Promise<string[]> {
  const stages = result.command === 'study' ? await sweepStages(result, options) : new Map<number, Stage>();
  const [first] = stages.values();
  const stage =
    first ??
    new Stage(
      body,
      closedWall(result.command === 'map' ? result.mesh : body.triangulate()),
      settingOf(result, options),
    );
  const sources = { stage, stages, fields: options.fields };
  const report = describe(result, sources);
  const exported = exportFiles(result, sources);
  const files = {
    'report.html': renderPage(result, report, stage.home, Object.keys(exported)),
    ...Object.fromEntries(report.figures.map((figure) => [figurePath(figure), figureSvg(figure)])),
    ...exported,
  };
  return Object.entries(files).map(([name, content]) => {
    const path = resolve(directory, name);
    writeAtomically(path, content);
    return path;
  });
}
