import { NO_SYMMETRY } from '../../core/geometry/symmetry.ts';
import { pointAt } from '../../core/geometry/vector.ts';
import { measureSheet } from '../formulas/chart-checks.ts';
import { chartedSurface } from '../formulas/charted.ts';
import type { Fields } from '../formulas/fields.ts';
import type { CheckedSurface } from '../checked.ts';
import { wallError } from '../mesh/mesh.ts';
import type { Box } from './field.ts';
import { enclosedVolumes, layPatches } from './layout.ts';
import { starChart } from './star.ts';
import { survey } from './survey.ts';
import { wallSymmetry } from './symmetry.ts';

const AXES = ['x', 'y', 'z'];
const [LEAST_CELLS, DEFAULT_CELLS, MOST_CELLS] = [16, 40, 160];

function readBounds(fields: Fields): Box {
  const given = fields.get('bounds');
  const isPair =
    Array.isArray(given) && given.length === 2 && given.every((corner) => Array.isArray(corner) && corner.length === 3);
  const values = isPair ? given.flat().map((value) => fields.constant('bounds', value, AXES)) : [NaN];
  if (!values.every(Number.isFinite) || AXES.some((_, c) => values[c] === values[3 + c])) {
    fields.refuse('bounds', 'two opposite corners of a box around the body, [[x0, y0, z0], [x1, y1, z1]].');
  }
  const sorted = [Math.min, Math.max].flatMap((pick) => AXES.map((_, c) => pick(values[c], values[3 + c])));
  return [pointAt(sorted, 0), pointAt(sorted, 1)];
}

function readResolution(fields: Fields): number {
  const cells = fields.constant('resolution', fields.get('resolution') ?? DEFAULT_CELLS, AXES);
  const fits = Number.isInteger(cells) && cells >= LEAST_CELLS && cells <= MOST_CELLS;
  return fits ? cells : fields.refuse('resolution', `a whole number from ${LEAST_CELLS} to ${MOST_CELLS}.`);
}

/** The level set of a user's function as curved patches. Cavities become obstacles. */
export function implicitSurface(fields: Fields, useSymmetry: boolean): CheckedSurface {
  const { name } = fields;
  const { field, skin, inverted } = survey(
    name,
    fields.scalar('level', AXES),
    readBounds(fields),
    readResolution(fields),
  );
  const { volumes } = enclosedVolumes(skin, skin.sites[0].point);
  const bodies = [...volumes].filter(([, volume]) => volume > 0).sort(([, a], [, b]) => b - a);
  if (bodies.length > 1) {
    const cure = 'Join them with a neck, or set bounds around one of them.';
    throw wallError(name, `holds ${bodies.length} separate bodies, the second`, skin.sites[bodies[1][0]].point, cure);
  }
  const repairs = inverted
    ? ['Took the body to be where the level is positive, as it is negative all round the bounds.']
    : [];
  // On a closed mesh of triangles, V − E + F = V − F/2.
  const genus = volumes.size - (skin.sites.length - skin.triangles.length / 2) / 2;
  const symmetry = useSymmetry ? wallSymmetry(field, skin) : NO_SYMMETRY;
  const chart = volumes.size === 1 && genus === 0 ? starChart(field, skin, symmetry) : undefined;
  if (chart)
    return {
      ...chartedSurface(measureSheet(name, chart, 'sphere', 'theta'), { useSymmetry, starShaped: true }),
      repairs,
    };
  return { name, ...layPatches(field, skin, symmetry), smooth: true, genus, repairs, obstacles: volumes.size - 1 };
}
