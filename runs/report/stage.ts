import type { Body } from '../../core/geometry/body.ts';
import { scale, subtract, type Vec3 } from '../../core/geometry/vector.ts';
import type { Minimum, RunResult } from '../api/results.ts';
import { extentOf, type WallMesh } from '../../core/triangles/weld.ts';
import { COPLANAR, INK, NON_COPLANAR } from './picture/colours.ts';
import type { Marks, Scene } from './picture/scene.ts';

/** Takes a run's body and sites from their own units into a `Scene`. */
export class Stage {
  readonly scene: Scene;
  /** The values at the two ends of a map's colours. */
  readonly range: readonly [number, number] = [0, 1];
  private readonly middle: Vec3;
  private readonly size: number;

  constructor(
    private readonly body: Body,
    private readonly result: RunResult,
    { vertices, triangles, values }: WallMesh,
  ) {
    const { middle, sides } = extentOf(vertices);
    const thinnest = Math.min(...sides);
    const up = sides[2] < 1.2 * thinnest ? 2 : sides.indexOf(thinnest);
    middle[up] = body.centre[up];
    const centred = vertices.map((value, at) => value - middle[at % 3]);
    let square = 0;
    for (let at = 0; at < centred.length; at += 3) {
      square = Math.max(square, centred[at] ** 2 + centred[at + 1] ** 2 + centred[at + 2] ** 2);
    }
    [this.middle, this.size] = [middle, Math.sqrt(square)];
    if (result.command === 'map') this.range = [result.min.value, result.max.value];
    const [low, high] = this.range;
    // A sphere's map is constant, and its rounding noise is not worth colouring.
    const flat = result.command === 'map' && high - low <= Math.max(result.errorEstimate, 1e-12 * Math.abs(high));
    this.scene = {
      vertices: new Float32Array(centred.map((value) => value / this.size)),
      triangles,
      up,
      levels: values && Float32Array.from(values, (value) => (flat ? 0.5 : (value - low) / (high - low))),
    };
  }

  /** Sites too small to see are enlarged, all by one factor. */
  sites({ points, coplanar }: Pick<Minimum, 'points'> & { coplanar?: boolean }): Marks {
    const { body, result } = this;
    const onWall = result.command === 'map' || result.sites === 'surface';
    const visible = onWall
      ? Math.min(0.075, (0.16 * Math.sqrt(body.area / points.length)) / this.size)
      : Math.min(0.045, (0.12 * body.length) / Math.cbrt(points.length) / this.size);
    const given = result.command === 'map' ? undefined : result.inputs.radius;
    const radii = points.map((_, j) => (given ? (given[j] ?? given[0]) / this.size : visible));
    const factor = Math.max(1, visible / Math.max(...radii));
    const round = (a: Vec3): Vec3 => [+a[0].toFixed(4), +a[1].toFixed(4), +a[2].toFixed(4)];
    return {
      points: points.map((point) => round(scale(subtract(point, this.middle), 1 / this.size))),
      radii: radii.map((radius) => +(factor * radius).toPrecision(3)),
      normals: onWall ? points.map((point) => round(body.nearest(point).normal)) : undefined,
      colour: coplanar === false ? NON_COPLANAR : COPLANAR,
    };
  }

  extrema(min: Vec3, max: Vec3): Marks {
    return { ...this.sites({ points: [min, max] }), colour: INK, names: ['min', 'max'] };
  }
}
