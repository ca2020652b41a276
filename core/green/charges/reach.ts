import type { Domain } from '../../geometry/body.ts';
import { expand, gaussNodes } from '../../geometry/expansion.ts';
import { motions, move } from '../../geometry/symmetry.ts';
import type { Tile } from '../../geometry/tile.ts';
import { norm, pointAt, unit, type Vec3 } from '../../geometry/vector.ts';
import { splitBySize } from '../../solver/tiling.ts';

/** What a hollow's curvature adds to 1/reach. Kelvin's image asks for 1, and a paraboloid's focus for 2. */
const HOLLOW = 2;
/** The reach is at most this many radii of a bulge. */
const BULGE = 1.5;
/** The reach grows by at most this much for each unit of distance along the wall. */
const GRADING = 0.3;
/** Samples along a tile's side, and the terms of the series that gives their normals. */
const [SAMPLES, TERMS] = [4, 8];
/** About so many samples cover a wall whose tiles are all large. */
const FEWEST_SAMPLES = 600;

/** A point of the wall, with the curvatures of the largest balls that touch it there from outside and from inside. */
export interface ShapeSample {
  /** The point under each motion. */
  readonly images: readonly Vec3[];
  /** Of all the images. */
  readonly area: number;
  readonly outside: number;
  readonly inside: number;
}

export function sampleShape(domain: Domain, tiles: readonly Tile[]): ShapeSample[] {
  const [size, all] = [SAMPLES * Math.sqrt(domain.area / FEWEST_SAMPLES), motions(domain.surface.symmetry)];
  const own = tiles
    .flatMap((tile) => splitBySize(tile, size))
    .flatMap((tile) => {
      const nodes = gaussNodes(expand(tile, TERMS), TERMS, SAMPLES, tile.collapsed);
      return Array.from({ length: SAMPLES ** 2 }, (_, i) => ({
        images: all.map((motion) => move(motion, pointAt(nodes, 2 * i))),
        areaVector: pointAt(nodes, 2 * i + 1),
      }));
    });
  const points = Float64Array.from(own.flatMap(({ images }) => images.flat()));
  return own.map(({ images, areaVector }) => ({
    images,
    area: all.length * norm(areaVector),
    ...touchingBalls(images[0], unit(areaVector), points, size),
  }));
}

/** The ball that touches the wall at a point and passes through another, d away, has the curvature 2 d·n/|d|². */
function touchingBalls(
  [x, y, z]: Vec3,
  [nx, ny, nz]: Vec3,
  points: Float64Array,
  size: number,
): Pick<ShapeSample, 'outside' | 'inside'> {
  // Between points that nearly coincide, as at a pole, that is mostly the error of the normal.
  const least = (size / 100) ** 2;
  let [outside, inside] = [0, 0];
  for (let i = 0; i < points.length; i += 3) {
    const dx = points[i] - x;
    const dy = points[i + 1] - y;
    const dz = points[i + 2] - z;
    const bend = (2 * (dx * nx + dy * ny + dz * nz)) / (dx * dx + dy * dy + dz * dz + least);
    if (bend > outside) outside = bend;
    else if (-bend > inside) inside = -bend;
  }
  return { outside, inside };
}

/**
 * About how far beyond the wall the field of sources at some depth can be continued: to their images, which a hollow
 * or a gap brings nearer, and not much further than the radius of a bulge.
 */
export class Reach {
  /** ∮ dA/reach², a little too low since it leaves out the grading. */
  readonly squares: number;
  /** x, y, z and reach of the samples whose reach is less than the depth, least first. */
  private readonly samples: Float64Array;

  constructor(
    shape: readonly ShapeSample[],
    readonly depth: number,
  ) {
    const reaches = shape.map(({ images, area, outside, inside }) => ({
      images,
      area,
      reach: Math.min(depth / (1 + HOLLOW * outside * depth), BULGE / inside),
    }));
    this.squares = reaches.reduce((sum, { area, reach }) => sum + area / reach ** 2, 0);
    this.samples = Float64Array.from(
      reaches
        .filter(({ reach }) => reach < depth)
        .sort((a, b) => a.reach - b.reach)
        .flatMap(({ images, reach }) => images.flatMap((image) => [...image, reach])),
    );
  }

  at([x, y, z]: Vec3): number {
    const { samples } = this;
    let reach = this.depth;
    for (let i = 0; i < samples.length && samples[i + 3] < reach; i += 4) {
      const squared = (samples[i] - x) ** 2 + (samples[i + 1] - y) ** 2 + (samples[i + 2] - z) ** 2;
      const room = (reach - samples[i + 3]) / GRADING;
      if (squared < room * room) reach = samples[i + 3] + GRADING * Math.sqrt(squared);
    }
    return reach;
  }
}
