import type { Body, Domain } from '../../../core/geometry/body.ts';
import type { Vec3 } from '../../../core/geometry/vector.ts';
import type { RepairRecord, WallChange } from '../../../geometries/mesh/record.ts';
import { arrangementFacts } from '../../api/arrangement.ts';
import { alike, short } from '../../api/numbers.ts';
import type { ActiveConstraint, Physics, Placement } from '../../api/results.ts';
import type { Stage } from '../stage/stage.ts';
import { table, type Report, type Table } from './report.ts';

export const optional = (value: number | null | undefined, digits?: number): string | undefined =>
  value === undefined || value === null ? undefined : short(value, digits);

export const physicsFacts = (physics: Physics): Report['facts'] => ({
  'mean time': optional(physics.meanTime),
  'mean time from the release point': optional(physics.meanTimeFrom),
  'decay rate': optional(physics.decayRate),
  capacitance: optional(physics.capacitance),
  'binding rate': optional(physics.bindingRate),
  ...arrangementFacts(physics),
});

export const densityTable = ({ arrangement }: Physics): Table =>
  table(
    'Density and curvature',
    arrangement?.bands ?? [],
    {
      'mean curvature H': ({ meanCurvature }) => short(meanCurvature, 3),
      'share of the wall': ({ area }) => area.toFixed(3),
      windows: ({ windows }) => windows,
      'relative density': ({ density }) => density.toFixed(3),
    },
    'The wall is cut into bands by H, which is negative where it is convex. An even spread has a density of 1 in each.',
  );

/** Columns x, y and z. A row past the last point has none. */
export function coordinates(
  points: readonly Vec3[],
  body: Body,
  places?: number,
): Record<string, (row: unknown, j: number) => string | undefined> {
  const format = alike(points, body.length, places);
  return Object.fromEntries(
    [...'xyz'].map((name, c) => [name, (_: unknown, j: number) => points[j] && format(points[j][c])]),
  );
}

type Sites = Pick<Placement, 'points' | 'parts' | 'shares' | 'sharesFrom'>;

/** A row for each site, and then one for the absorbing part. */
export function sitesTable(
  { body, setting }: Stage,
  { points, parts, shares, sharesFrom }: Sites,
  more: Readonly<Record<string, (row: unknown, j: number) => string | undefined>> = {},
): Table {
  const { fixed = [], radius = [], absorb } = setting;
  // Names that every point of the wall has say nothing.
  const telling = new Set(body.parts.filter(({ area }) => area < (1 - 1e-9) * body.area).map(({ name }) => name));
  const names = [
    ...points.map((_, j) => `${j + 1}${j < fixed.length ? ' (fixed)' : ''}`),
    ...(absorb === undefined ? [] : [absorb]),
  ];
  return table(
    absorb === undefined ? 'Sites' : 'Absorbers',
    names,
    {
      [absorb === undefined ? 'site' : 'absorber']: (name) => name,
      ...coordinates(points, body),
      radius: (_, j) => (radius.length > 1 ? optional(radius[j]) : undefined),
      part: (_, j) => parts?.[j]?.filter((name) => telling.has(name)).join(', ') || undefined,
      share: (_, j) => optional(shares?.[j], 4),
      'share from the release point': (_, j) => optional(sharesFrom?.[j], 4),
      ...more,
    },
    points.length > 0 && 'A site’s number is its row in points.csv.',
  );
}

const CONSTRAINTS: Readonly<Record<ActiveConstraint['kind'], string>> = {
  within: 'edge of the allowed region',
  'min-distance': 'least distance',
  overlap: 'sites touch',
  wall: 'site touches the wall',
};

export const constraintsTable = (constraints: readonly ActiveConstraint[] = []): Table =>
  table(
    'Active constraints',
    constraints,
    {
      constraint: ({ kind }) => CONSTRAINTS[kind],
      sites: ({ sites }) => sites.join(', '),
      multiplier: ({ multiplier }) => short(multiplier, 3),
    },
    'A multiplier is how fast the minimised value would fall, as an energy, for each unit of length that the constraint gave way.',
  );

const CHANGES: Readonly<Record<WallChange['kind'], string>> = {
  hole: 'hole capped',
  crossing: 'crossing faces cut',
  pinch: 'pinch separated',
  removed: 'faces without volume removed',
};

export function repairsTable(body: Body): Table {
  const { changes = [], repairs = [] }: Domain['surface'] & RepairRecord = (body as Domain).surface;
  const places = coordinates(
    changes.map(({ point }) => point),
    body,
    4,
  );
  return table('Repairs', changes, { repair: ({ kind }) => CHANGES[kind], ...places }, repairs.join(' '));
}
