import { weld } from '../../../core/triangles/weld.ts';
import type { MeshField, SolveFields } from '../../api/fields.ts';
import { short, small, withinError } from '../../api/numbers.ts';
import type { SolveResult } from '../../api/solve.ts';
import { CONSTANT, drawWall, type ColourScale } from '../figures/bodies/field.ts';
import { drawFlux } from '../figures/bodies/flux.ts';
import { drawSlice } from '../figures/bodies/slice.ts';
import { coordinatesAlong, defineCoordinates } from '../figures/bodies/views.ts';
import type { Figure } from '../figures/figure.ts';
import { CROWD, type Group, type Marks } from '../picture/scene.ts';
import type { Stage } from '../stage/stage.ts';
import { absorbersTitle, placementFigures } from './pictures.ts';
import { table, type Report } from './report.ts';
import { coordinates, optional, sitesTable } from './tables.ts';

/** So many absorbers have their flux pictured. flux.vtk holds them all. */
const MOST_ABSORBERS = 12;
/** Colours start at 0 if the least value is below this share of the greatest. */
const NEAR_ZERO = 0.02;

const meshOf = ({ vertices, triangles, values }: MeshField): ReturnType<typeof weld> =>
  weld(vertices, triangles, values);

/** None of these fields is negative, though a sample beside an absorber may be by its error. */
function rangeOf(fields: readonly MeshField[], size = 0): [number, number] {
  const values = fields.flatMap((field) => field.values);
  const [low, high] = [Math.min, Math.max].map((extreme) =>
    Math.max(
      0,
      values.reduce((a, b) => extreme(a, b)),
    ),
  );
  if (high <= CONSTANT * size) return [0, 0];
  if (high - low <= CONSTANT * high) return [high, high];
  return [low < NEAR_ZERO * high ? 0 : low, high];
}

function fluxFigure({ points, shares }: SolveResult, stage: Stage, fluxes: readonly MeshField[]): Figure {
  const all = fluxes.map((flux, j) => ({ flux, j }));
  const shown = all
    .toSorted((p, q) => shares[q.j] - shares[p.j])
    .slice(0, MOST_ABSORBERS)
    .sort((p, q) => p.j - q.j);
  const [low, high] = rangeOf(shown.map(({ flux }) => flux));
  const absorbers = shown.map(({ flux, j }) => ({
    label: j < points.length ? `site ${j + 1}` : 'part',
    note: `share ${short(shares[j], 3)}`,
    mesh: meshOf(flux),
  }));
  const singular = stage.setting.absorb !== undefined || stage.setting.sites === 'surface';
  const colours = (usualTop: number): ColourScale => {
    const top = singular && usualTop > low ? Math.min(high, usualTop) : high;
    return { label: 'share caught per unit area', range: [low, top], beyond: [false, top < high] };
  };
  const caption = [
    'Each absorber at its own scale, face on or from two opposite sides.',
    singular
      ? ' The flux grows without bound toward a perfect absorber’s rim, so the colours leave out the highest values.'
      : '',
    shown.length < all.length ? ` These are the ${shown.length} of ${all.length} that catch the most.` : '',
  ].join('');
  return {
    name: 'flux',
    title: 'Flux on the absorbers',
    caption,
    ...drawFlux('flux-colours', stage, absorbers, colours),
  };
}

function describeFields(
  result: SolveResult,
  stage: Stage,
  marks: Marks,
  fields: SolveFields,
): Pick<Report, 'figures' | 'groups'> {
  const inside = result.capacitance === undefined;
  const [label, title] = inside ? ['mean time', 'Mean time'] : ['chance of capture', 'Chance of capture'];
  const [slice, wall] = [fields.slice, fields.wall].map(meshOf);
  const sliceRange = rangeOf([fields.slice.triangles.length > 0 ? fields.slice : fields.wall]);
  const wallRange = rangeOf([fields.wall], sliceRange[1]);
  const [a, b, c] = fields.slice.axes.map((axis) => stage.direction(axis));
  const plane = {
    mesh: slice,
    origin: fields.slice.origin,
    coordinates: coordinatesAlong(stage, [a, b, c]),
  };
  const named = {
    ...marks,
    names: marks.normals && marks.points.length <= CROWD ? marks.points.map((_, j) => String(j + 1)) : [],
  };
  const group = (place: string, mesh: typeof wall, range: readonly [number, number]): Group => ({
    label: `${label} on the ${place}`,
    scene: stage.field(mesh, range),
    choices: [
      {
        label,
        caption: `${label} from ${short(range[0], 4)} (violet) to ${short(range[1], 4)} (yellow)`,
        marks: named,
      },
    ],
  });
  return {
    groups: [group('wall', wall, wallRange), group('slice', slice, sliceRange)],
    figures: [
      {
        name: 'slice',
        title: `${title} on a slice`,
        caption: `Of a molecule released at each point of the plane. Contours are at the bar’s marks.${defineCoordinates(plane.coordinates)}`,
        ...drawSlice('slice-colours', stage, plane, { label, range: sliceRange }, marks),
      },
      {
        name: 'wall',
        title: `${title} on the wall`,
        caption: 'Of a molecule released at the wall, which is seen from two opposite sides.',
        ...drawWall('wall-colours', stage, wall, { label, range: wallRange }, named),
      },
      fluxFigure(result, stage, fields.absorbers),
    ],
  };
}

export function describeSolve(result: SolveResult, stage: Stage, fields?: SolveFields): Report {
  const { errorEstimate, errorEstimateFrom = errorEstimate, meanTimeFrom, asymptotic, targets } = result;
  const [quantity, value] =
    result.capacitance === undefined ? ['mean time', result.meanTime!] : ['capacitance', result.capacitance];
  const text = withinError(value, errorEstimate);
  const marks = stage.sites(result);
  const more = fields ? describeFields(result, stage, marks, fields) : { groups: [], figures: [] };
  const [placement, views] = placementFigures(stage, 'The absorbers', `${quantity} ${short(value, 5)}`, result);
  return {
    title: absorbersTitle(stage, result.points.length),
    facts: {
      [quantity]: text,
      'estimated error': small(errorEstimate),
      'small-site formula':
        asymptotic === undefined
          ? undefined
          : `${short(asymptotic)} (off by ${short(100 * (asymptotic / value - 1), 2)}%)`,
      'mean time from the release point':
        meanTimeFrom === undefined ? undefined : withinError(meanTimeFrom, errorEstimateFrom),
      'binding rate': optional(result.bindingRate),
    },
    groups: [
      { label: 'absorbers', scene: stage.scene, choices: [{ label: quantity, caption: `${quantity} ${text}`, marks }] },
      ...more.groups,
    ],
    groupLabel: 'show',
    figures: [placement, ...more.figures, views],
    tables: [
      sitesTable(stage, result),
      table('Targets', targets, {
        target: (_, k) => k + 1,
        ...coordinates(
          targets.map(({ point }) => point),
          stage.body,
        ),
        [quantity === 'mean time' ? quantity : 'chance of capture']: (target) =>
          withinError(target.meanTime ?? target.captureProbability!, target.errorEstimate),
        'estimated error': (target) => small(target.errorEstimate),
      }),
    ],
  };
}
