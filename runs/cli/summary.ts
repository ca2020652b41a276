import { join } from 'node:path';
import type { Vec3 } from '../../core/geometry/vector.ts';
import { shellLine } from '../slurm/shell.ts';
import type { EnergyResult } from '../commands/energy.ts';
import type { GreenResult } from '../commands/green.ts';
import type { InspectResult } from '../commands/inspect.ts';
import type { CompareResult, MapResult, OptimizeResult, StudyResult } from '../api/results.ts';
import { gapToNext } from '../commands/running/outputs.ts';
import type { SimulateResult } from '../commands/simulate.ts';
import type { AnyResult } from './dispatch.ts';
import { alike, facts, nearby, percent, placesFor, short, small, table, triple, withinError, yesNo } from './text.ts';

/** Longer tables are cut; --json and the run's folder have every row. */
const ROWS = 50;
const MINIMA = 5;
/** A fit to fewer traps says little about the limit, so only --json and the report have it. */
const LARGE_N = 20;

const bounded = (value: number, error: number): string =>
  `${withinError(value, error)}  (error at most ${small(error)})`;
/** The surrogate's accuracy is only expected, so an unpolished energy is given no bound. */
const bestEnergy = ({ status, energy, errorEstimate }: OptimizeResult | CompareResult): string =>
  status === 'interrupted'
    ? `${withinError(energy, errorEstimate)}  (provisional, not checked on the full model)`
    : bounded(energy, errorEstimate);
const optional = (value: number | undefined | null, format: (value: number) => string): string | undefined =>
  value === undefined || value === null ? undefined : format(value);

function longTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const rest = rows.length > ROWS ? `\n… and ${rows.length - ROWS} more, which --json lists` : '';
  return table(header, rows.slice(0, ROWS)) + rest;
}

function physics({
  meanTime,
  decayRate,
  capacitance,
  inputs,
}: OptimizeResult | EnergyResult): Record<string, string | undefined> {
  const format = (value: number): string => short(value, placesFor(inputs.tolerance));
  return {
    'mean time': optional(meanTime, format),
    'decay rate': optional(decayRate, format),
    capacitance: optional(capacitance, format),
  };
}

function sitesTable(result: OptimizeResult | EnergyResult): string {
  const { points, shares, inputs, energy } = result;
  const gradient = result.command === 'energy' ? result.gradient : undefined;
  const places = placesFor(inputs.tolerance);
  // A lone trap at the origin has no size of its own, but there the energy is about 1/(10·length).
  const length = points.length === 1 && inputs.objective === 'capture' ? Math.min(1, 0.1 / Math.abs(energy)) : 0;
  const [place, slope] = [alike(points, length, gradient ? 8 : places), alike(gradient ?? [], 0, places)];
  return longTable(
    ['site', 'x', 'y', 'z', ...(gradient ? ['∂p/∂x', '∂p/∂y', '∂p/∂z'] : []), ...(shares ? ['share'] : [])],
    points.map((point, j) => [
      ...[String(j + 1), ...point.map(place)],
      ...(gradient?.[j].map(slope) ?? []),
      ...(shares ? [shares[j].toFixed(places)] : []),
    ]),
  );
}

function optimizeSummary(result: OptimizeResult): string[] {
  const { traps, inputs, errorEstimate, minima } = result;
  const others = minima
    .slice(0, MINIMA)
    .map((minimum, k) => [
      ...[String(k + 1), withinError(minimum.energy, errorEstimate)],
      ...[String(minimum.hits), yesNo(minimum.coplanar), yesNo(minimum.converged)],
    ]);
  return [
    `${traps} ${traps === 1 ? 'site' : 'sites'} in ${inputs.domain}, objective ${inputs.objective}`,
    facts({
      'energy p': bestEnergy(result),
      ...physics(result),
      placement: `${result.coplanar ? 'coplanar' : 'not coplanar'}, ${result.isLocalMinimum ? 'a' : 'not shown to be a'} local minimum`,
      converged: `${yesNo(result.converged)}, gradient norm ${small(result.gradientNorm)}`,
      search: `${result.optimizer} with seed ${result.seed} found it in ${result.hits} of ${result.starts} starts`,
      stopped: `${result.stopReason}, after ${short(result.seconds, 3)} s`,
    }),
    sitesTable(result),
    ...(minima.length > 1
      ? [table([`minimum (of ${minima.length})`, 'energy', 'hits', 'coplanar', 'converged'], others)]
      : []),
  ];
}

function studySummary({ inputs, results, firstNonCoplanar, seconds, ...rest }: StudyResult): string[] {
  const fit = results.some(({ traps }) => traps >= LARGE_N) ? rest.fit : undefined;
  const physical = (['meanTime', 'capacitance'] as const).filter((name) => results[0]?.[name] !== undefined);
  const rows = results.map((row) => [
    ...[String(row.traps), withinError(row.energy, row.errorEstimate), yesNo(row.coplanar)],
    ...[`${row.hits}/${row.starts}`, optional(gapToNext(row), small) ?? '-', small(row.errorEstimate)],
    ...[yesNo(row.converged), ...physical.map((name) => short(row[name] ?? NaN))],
  ]);
  const [a, b, c] = fit?.coefficients.map((value) => short(value, 5)) ?? [];
  const lattice = fit?.lattices[0];
  return [
    `Study of ${inputs.domain}, objective ${inputs.objective}, in ${short(seconds, 3)} s`,
    table(['N', 'energy', 'coplanar', 'hits', 'gap to next', 'error', 'converged', ...physical], rows),
    facts({
      'first not coplanar': firstNonCoplanar === null ? 'none' : `N = ${firstNonCoplanar}`,
      fit: fit && `p ≈ a N^(4/3) + b N + c N^(2/3) with a = ${a}, b = ${b}, c = ${c}`,
      'best lattice': lattice && `${lattice.name}, a = ${short(lattice.coefficient, 5)}`,
    }),
  ];
}

function compareSummary(result: CompareResult): string[] {
  const { inputs, traps, errorEstimate, optimizers } = result;
  const rows = optimizers.map((row) => [
    row.name,
    `${percent(row.successRate)} (${row.successInterval.map(percent).join('–')})`,
    percent(row.unaidedSuccessRate),
    ...[withinError(row.best, errorEstimate), withinError(row.median, errorEstimate)],
    Object.values(row.medianEvaluationCounts).map(Math.round).join('/'),
    optional(row.medianEvaluationsToTarget, (count) => String(Math.round(count))) ?? '-',
    optional(row.medianSecondsToTarget, (seconds) => short(seconds, 2)) ?? '-',
    small(row.medianPolishGain),
  ]);
  return [
    `${traps} sites in ${inputs.domain}: ${inputs.seeds} seeds each, with a budget of ${inputs.budget} a seed`,
    facts({ 'target energy': bestEnergy(result) }),
    table(
      [
        'optimiser',
        'success (95%)',
        'unaided',
        'best',
        'median',
        'f/∇f/∇²f',
        'cost to target',
        's to target',
        'polish gain',
      ],
      rows,
      1,
    ),
    'Counts, costs and times are medians over the seeds. The polish gain is how far the final Newton steps lowered the\n' +
      "optimiser's own answer; success, best and median include it, and unaided success does not.",
  ];
}

const energySummary = (result: EnergyResult): string[] => [
  facts({
    'energy p': bounded(result.energy, result.errorEstimate),
    ...physics(result),
    'gradient norm': small(result.gradientNorm),
  }),
  sitesTable(result),
];

function greenSummary(result: GreenResult): string[] {
  const slope = (vector: Vec3): string =>
    `(${vector.map(alike([vector], 0, placesFor(result.inputs.tolerance))).join(', ')})`;
  const rows = result.targets.map(({ point, value, gradient, errorEstimate }) => [
    triple(point, 6),
    withinError(value, errorEstimate),
    slope(gradient),
  ]);
  return [
    facts({
      source: `${triple(result.source)}, ${result.inputs.side}${result.inputs.onSurface ? ', on the wall' : ''}`,
      'R(y;y)': bounded(result.regular, result.errorEstimate),
      'its gradient': slope(result.regularGradient),
      'mean curvature': optional(result.meanCurvature, (value) => short(value, 10)),
    }),
    ...(rows.length > 0 ? [longTable(['target', 'G', 'gradient at the target'], rows)] : []),
  ];
}

function mapSummary({ inputs, side, min, max, errorEstimate, samples }: MapResult): string[] {
  const place = alike([min.point, max.point], 0, 4);
  const [minimum, maximum] = [min, max].map(
    ({ point, value }) => `${withinError(value, errorEstimate)} at (${point.map(place).join(', ')})`,
  );
  return [
    `R(x;x) on the wall of ${inputs.domain}, ${side}`,
    facts({ minimum, maximum, error: `at most ${small(errorEstimate)}, from ${samples} sources` }),
  ];
}

function inspectSummary(result: InspectResult): string[] {
  const { inputs, cost, repairs, mesh, symmetry, obstacles } = result;
  const quality = mesh?.quality;
  return [
    facts({
      domain: inputs.domain,
      volume: short(result.volume, 10),
      area: short(result.area, 10),
      genus: String(result.genus),
      bounds: result.bounds.map((corner) => triple(corner, 6)).join(' to '),
      obstacles: obstacles > 0 ? String(obstacles) : undefined,
      wall: `${result.patches} patches, ${result.smooth ? 'smooth' : 'not smooth, so it takes no sources or windows'}`,
      symmetry: symmetry ? `a group of ${symmetry.order} motions` : 'none used',
      mesh:
        mesh && `${mesh.format}, ${mesh.vertices} vertices, ${mesh.faces} ${mesh.order > 1 ? 'curved' : 'flat'} faces`,
      edges: quality && `${short(quality.minEdge, 3)} to ${short(quality.maxEdge, 3)} long`,
      angles: quality && `${short(quality.minAngle, 3)}° to ${short(quality.maxAngle, 3)}°`,
      'aspect ratio':
        quality &&
        `median ${short(quality.medianAspectRatio, 3)}, worst ${short(quality.maxAspectRatio, 3)} at ${triple(quality.worstPoint, 4)}; ${quality.slivers} slivers`,
      repairs: repairs.length > 0 ? repairs.join(' ') : 'none',
      [`solve to ${small(inputs.tolerance)}`]: `${cost.method}, about ${cost.unknowns} unknowns, ${short(cost.seconds, 2)} s and ${short(cost.bytes / 1e9, 2)} GB`,
    }),
  ];
}

function simulateSummary({ meanTime, standardError, paths, shares, shareErrors, formula }: SimulateResult): string[] {
  const offset = formula && formula.meanTime - meanTime;
  const rows = shares.map((share, j) => [
    String(j + 1),
    `${share.toFixed(4)} ± ${shareErrors[j].toFixed(4)}`,
    formula?.shares[j].toFixed(4) ?? '-',
  ]);
  return [
    facts({
      'simulated mean time': `${short(meanTime, 5)} ± ${short(standardError, 2)} (standard error, ${paths} paths)`,
      'by the formula': formula && short(formula.meanTime, 5),
      difference: optional(
        offset,
        (gap) => `${short((100 * gap) / meanTime, 2)}%, or ${short(Math.abs(gap) / standardError, 2)} standard errors`,
      ),
    }),
    longTable(['site', 'simulated share', 'by the formula'], rows),
  ];
}

function sections(result: AnyResult): string[] {
  switch (result.command) {
    case 'optimize':
      return optimizeSummary(result);
    case 'study':
      return studySummary(result);
    case 'compare':
      return compareSummary(result);
    case 'energy':
      return energySummary(result);
    case 'green':
      return greenSummary(result);
    case 'map':
      return mapSummary(result);
    case 'inspect':
      return inspectSummary(result);
    case 'simulate':
      return simulateSummary(result);
    case 'report':
      return [result.files.map(nearby).join('\n')];
    case 'shard':
      return [
        `Shard ${result.shard.index}/${result.shard.count} is done. Join all the shards' folders with \`narrowcap merge\`.`,
      ];
    case 'slurm':
      return [
        `Submitted ${result.shards} shards as job array ${result.arrayJob}, and merge job ${result.mergeJob} behind it.\n` +
          `To see the result, or which shards are unfinished: ${shellLine('narrowcap', 'merge', nearby(result.directory))}`,
      ];
  }
}

const HIGHLIGHTS: Partial<Record<AnyResult['command'], readonly string[]>> = {
  optimize: ['points.csv', 'report.html'],
  study: ['study.csv', 'report.html'],
  compare: ['compare.csv', 'report.html'],
  map: ['map.csv', 'report.html'],
};

/** A result for a person to read. */
export function summarize(result: AnyResult): string {
  const { directory, command } = result;
  if (!directory || command === 'report') return sections(result).join('\n\n');
  const paths = (HIGHLIGHTS[command] ?? []).map((name) => `\n  ${nearby(join(directory, name))}`);
  return [...sections(result), `Saved in ${nearby(directory)}${paths.join('')}`].join('\n\n');
}
