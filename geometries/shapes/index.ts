import { InputError } from '../../core/errors.ts';
import type { Surface } from '../../core/geometry/surface.ts';
import { blob } from './blob.ts';
import { bloodcell } from './bloodcell.ts';
import { ellipsoid, sphere } from './ellipsoid.ts';
import { capsule, cylinder } from './rods.ts';
import { shell } from './shell.ts';
import { teardrop } from './teardrop.ts';
import { torus } from './torus.ts';

interface Shape {
  readonly usage: string;
  /** How many numbers may follow the name. */
  readonly counts: readonly number[];
  readonly build: (numbers?: readonly number[]) => Omit<Surface, 'name'>;
}

const SHAPES = new Map<string, Shape>([
  ['sphere', { usage: 'sphere[:r]', counts: [0, 1], build: sphere }],
  ['ellipsoid', { usage: 'ellipsoid[:a,b,c]', counts: [0, 3], build: ellipsoid }],
  ['torus', { usage: 'torus[:R,r[,wave,n]]', counts: [0, 2, 4], build: torus }],
  ['bloodcell', { usage: 'bloodcell', counts: [0], build: bloodcell }],
  ['blob', { usage: 'blob[:amplitude,l,m]', counts: [0, 3], build: blob }],
  ['teardrop', { usage: 'teardrop:H', counts: [1], build: teardrop }],
  ['shell', { usage: 'shell:b[,R]', counts: [1, 2], build: shell }],
  ['cylinder', { usage: 'cylinder:r,L', counts: [2], build: cylinder }],
  ['capsule', { usage: 'capsule:r,L', counts: [2], build: capsule }],
]);

export const SHAPE_NAMES: readonly string[] = [...SHAPES.keys()];

/** One of the curved named shapes; with no numbers, its default. */
export function namedSurface(name: string, numbers: readonly number[] = []): Surface {
  const shape = SHAPES.get(name);
  if (!shape) throw new InputError(`Unknown shape "${name}": use one of ${SHAPE_NAMES.join(', ')}.`);
  if (!shape.counts.includes(numbers.length) || !numbers.every(Number.isFinite)) {
    throw new InputError(
      `${name} takes ${shape.counts.join(' or ')} finite numbers, not ${numbers.length}: write ${shape.usage}.`,
    );
  }
  const given = numbers.length > 0;
  return { name: given ? `${name}:${numbers.join(',')}` : name, ...shape.build(given ? numbers : undefined) };
}
