import type { Body } from '../../../core/geometry/body.ts';
import { box } from '../../core/brownian/bodies.ts';
import { createRandom } from '../../../core/random.ts';
import type { CompareResult, MapResult, OptimizeResult, Placement, StudyResult } from '../../../runs/api/results.ts';
import { fitLimit } from '../../../core/limit/fit.ts';

// Made-up results with the shape of real ones, so that the report is tested apart from the solver.

export const HOSTILE = `=cmd|'x'!A1 </script><script>window.hacked=1</script><img src=x onerror="window.hacked=1"> {a|b} $& \u0000\n\uE000 é`;

export const header = {
  formatVersion: 1,
  programVersion: '0.0.0',
  status: 'done',
  warnings: [],
  seconds: 1.5,
} as const;
export const inputs = {
  domain: 'body',
  tolerance: 1e-8,
  objective: 'capture',
  diffusivity: 1,
  seed: 1,
  optimizer: 'newton',
};
const counts = { values: 900, gradients: 800, hessians: 100 };

function placement(body: Body, traps: number, onWall: boolean): Placement {
  const random = createRandom(traps);
  const energy = (-0.14 * traps ** (4 / 3) + 0.01 * traps + 0.003 * random()) / body.length;
  const minima = [0, 1, 2].map((k) => ({
    energy: energy + (0.01 * k) / body.length,
    points: Array.from({ length: traps }, () =>
      onWall ? body.sampleWall(random) : body.sample(random, 0.1 * body.length),
    ),
    hits: 5 - k,
    coplanar: traps < 4,
    converged: true,
  }));
  return {
    ...minima[0],
    ...{
      traps,
      minima,
      optimizer: 'newton',
      gradientNorm: 1e-11,
      errorEstimate: 1e-9 / body.length,
      toleranceMet: true,
    },
    ...{
      stopReason: 'confident',
      polishGain: 0,
      isLocalMinimum: true,
      starts: 12,
      evaluations: 900,
      evaluationCounts: counts,
    },
    history: [1, 1e-2, 1e-5, 0].map((gap, k) => ({ evaluations: traps * 3 ** k, energy: energy + gap / body.length })),
    seed: 1,
    seconds: 1,
  };
}

export const optimizeResult = (body: Body, traps: number, changes = {}, onWall = false): OptimizeResult => ({
  ...header,
  ...placement(body, traps, onWall),
  command: 'optimize',
  inputs: { ...inputs, traps, ...changes },
  sites: onWall ? 'surface' : 'volume',
});

export function studyResult(body: Body, traps: number[], onWall = false): StudyResult {
  const results = traps.map((count) => placement(body, count, onWall));
  return {
    ...header,
    command: 'study',
    inputs: { ...inputs, traps },
    sites: onWall ? 'surface' : 'volume',
    seed: 1,
    results,
    firstNonCoplanar: results.find(({ coplanar }) => !coplanar)?.traps ?? null,
    fit: fitLimit(results, body.volume),
  };
}

export function compareResult(body: Body, names: string[]): CompareResult {
  const { energy, points, errorEstimate, history } = placement(body, 5, false);
  return {
    ...header,
    ...{ energy, points, errorEstimate, seed: 1, traps: 5 },
    command: 'compare',
    inputs: { ...inputs, traps: 5, optimizers: names, seeds: 4 },
    sites: 'volume',
    optimizers: names.map((name, k) => ({
      ...{
        name,
        baseline: k > 1,
        best: energy,
        median: energy,
        successRate: k ? 0 : 1,
        unaidedSuccessRate: k ? 0 : 1,
        successInterval: [0, 1],
      },
      ...{ medianEvaluations: 900, medianEvaluationCounts: counts, medianSeconds: 0.1, medianPolishGain: 0 },
      medianEvaluationsToTarget: k ? null : 80,
      medianSecondsToTarget: k ? null : 0.05,
      successCurve: k ? [] : [40, 80, 90, 200].map((evaluations, j) => ({ evaluations, successRate: (j + 1) / 4 })),
      history: history.slice(0, history.length - k),
    })),
  };
}

/** The map of the function x. */
export function mapResult(body: Body): MapResult {
  const { vertices, triangles } = body.triangulate(3000);
  const extremum = (x: number) => {
    const { point } = body.nearest([x, 0, 0]);
    return { point, value: point[0] };
  };
  return {
    ...header,
    ...{
      side: 'interior',
      min: extremum(-99),
      max: extremum(99),
      errorEstimate: 1e-5,
      toleranceMet: true,
      samples: 40,
    },
    command: 'map',
    inputs: { domain: 'body', tolerance: 1e-5, side: 'interior' },
    mesh: { vertices: [...vertices], triangles: [...triangles], values: [...vertices].filter((_, at) => at % 3 === 0) },
  };
}

/** In the box 3, 2, c: a pitchfork at c = 1.25, and a second branch that is the best beyond c = 1.75. */
export function sweepResult(): StudyResult {
  const values = [1, 1.5, 2];
  const results = values.map((parameter) => ({ ...placement(box(3, 2, parameter), 4, false), parameter }));
  const sample = (parameter: number, value: number, thickness: number) => ({
    ...{ parameter, value, thickness, points: results[0].points },
    ...{ coplanar: thickness === 0, symmetries: thickness === 0 ? 8 : 4 },
  });
  const first = [1, 1.25, 1.5, 1.75, 2].map((c) => sample(c, c, Math.sqrt(Math.max(0, c - 1.25))));
  const second = [1.5, 1.75, 2].map((c) => sample(c, 1.75 - 1e-5, 0.2));
  const transition = { traps: 4, uncertainty: 4e-5 };
  return {
    ...studyResult(box(3, 2, 1), []),
    inputs: { ...inputs, traps: [4], vary: { name: 'c', values } },
    results,
    branches: [first, second].map((samples) => ({ traps: 4, samples })),
    transitions: [
      { ...transition, parameter: 1.25, kind: 'symmetry', before: first[0], after: first[2] },
      { ...transition, parameter: 1.75, kind: 'branch', before: first[2], after: second[2] },
    ],
  };
}
