import type { Body, TriangleMesh } from '../../../core/geometry/body.ts';
import { add, addScaled, dot, scale, subtract, unit, type Vec3 } from '../../../core/geometry/vector.ts';
import { along, bodyAxes, combine, COORDINATE_AXES, frameOf, pointAxes } from '../../../core/triangles/axes.ts';
import type { Axes } from '../../../core/triangles/axes.ts';
import { stitch } from '../../../core/triangles/stitch.ts';
import { extentOf, weld, type WallMesh } from '../../../core/triangles/weld.ts';
import { lookFrom, OBLIQUE } from '../picture/camera.ts';
import { COPLANAR, NON_COPLANAR } from '../picture/colours.ts';
import { roundBelow } from '../picture/lettering.ts';
import { THRONG, type Marks, type Mesh, type Scene, type View } from '../picture/scene.ts';
import type { Viewpoint } from '../view.ts';
import { regionsOf, type Region, type RegionInputs } from './regions.ts';

/** What a run's pictures show besides the body and the free sites. */
export interface Setting extends RegionInputs {
  readonly radius?: readonly number[];
  readonly fixed?: readonly Vec3[];
  readonly from?: Vec3;
  readonly viewpoint?: Viewpoint;
}

export interface Sited {
  readonly points: readonly Vec3[];
  readonly coplanar?: boolean;
  readonly activeConstraints?: readonly { readonly sites: readonly number[] }[];
}

/** z stays up unless the body is this many times thicker along it than along its thinnest axis. */
const UPRIGHT = 1.2;
/** The radius of a site that is easy to see: at most so much of the scene, and so much of the sites' spacing. */
const VISIBLE = { surface: { scene: 0.06, spacing: 0.24 }, volume: { scene: 0.04, spacing: 0.12 } };
/** The radius, in the scene, of the dot at the centre of a window whose true shape is drawn. */
const CENTRE = 0.012;
/** In the scene's units: sites this close to a plane look flat, and this much more scatter is a pixel and does not show. */
const [FLAT, UNSEEN] = [0.02, 0.004];
/** Decimals of a position in a scene: a pixel at the viewer's greatest zoom. */
const DECIMALS = 4;

export const closedWall = ({
  vertices,
  triangles,
  values,
}: {
  readonly vertices: ArrayLike<number>;
  readonly triangles: ArrayLike<number>;
  readonly values?: ArrayLike<number>;
}): WallMesh => stitch(weld(vertices, triangles, values));

/**
 * The three directions from which a placement is seen: the body's own, unless they hide that it lies in a plane.
 * Any three sites do, which is only worth showing of an optimum.
 */
function axesFor(points: readonly Vec3[], optimum: boolean): Axes {
  if (points.length < (optimum ? 3 : 4)) return COORDINATE_AXES;
  const { axes, centre } = pointAxes(points);
  const scatter = (axis: Vec3): number =>
    points.reduce((most, point) => Math.max(most, Math.abs(dot(subtract(point, centre), axis))), 0);
  const least = scatter(axes[2]);
  if (least > FLAT) return COORDINATE_AXES;
  const edgeOn = COORDINATE_AXES.findLastIndex((axis) => scatter(axis) <= least + UNSEEN);
  const normal = COORDINATE_AXES[edgeOn] ?? axes[2];
  const level = COORDINATE_AXES.find((axis) => Math.abs(dot(axis, normal)) < Math.SQRT1_2)!;
  return frameOf(unit(addScaled(level, -dot(level, normal), normal)), normal);
}

/** Takes a run's body and sites from their own units into a `Scene`. */
export class Stage {
  readonly scene: Scene;
  /** From where the shaded pictures are seen. */
  readonly home: View;
  /** The surfaces of the scene's layers, in the user's units. */
  readonly regions: readonly Region[];
  private readonly axes: Axes;
  private readonly middle: Vec3;
  private readonly size: number;
  private readonly marks = new WeakMap<readonly Vec3[], Marks>();

  /** @param like A stage whose axes and unit this one shares, so that their pictures can be compared. */
  constructor(
    readonly body: Body,
    readonly wall: WallMesh,
    readonly setting: Setting,
    like?: Stage,
  ) {
    const principal = bodyAxes(wall, body.centre);
    const z = principal.axes.findIndex((axis) => Math.abs(axis[2]) === 1);
    const up = z >= 0 && principal.spreads[z] < UPRIGHT * principal.spreads[2] ? z : 2;
    this.axes = like?.axes ?? frameOf(principal.axes[up === 0 ? 1 : 0], principal.axes[up]);
    [this.middle, this.size] = [body.centre, body.length];
    const { vertices } = this.mesh(wall);
    const [x, y] = extentOf(vertices).middle;
    let square = 0;
    for (let at = 0; at < vertices.length; at += 3) {
      square = Math.max(square, (vertices[at] - x) ** 2 + (vertices[at + 1] - y) ** 2 + vertices[at + 2] ** 2);
    }
    this.middle = this.world([x, y, 0]);
    this.size = like?.size ?? body.length * Math.sqrt(square);

    const { regions, repairs } = regionsOf(body, wall, setting);
    this.regions = regions;
    const [east, north, zenith] = COORDINATE_AXES.map((axis) => this.direction(axis));
    this.scene = {
      ...this.mesh(wall),
      compass: [east, north, zenith],
      size: this.size,
      layers: regions.map(({ mesh, ...look }) => ({ ...look, ...this.mesh(mesh) })),
      pins: [
        ...repairs.map((point) => ({ kind: 'repair', point: this.place(point) }) as const),
        ...(setting.from ? [{ kind: 'release', point: this.place(setting.from) } as const] : []),
      ],
    };
    const { viewpoint } = setting;
    if (like || !viewpoint) this.home = like?.home ?? OBLIQUE;
    else if (viewpoint.principal) this.home = lookFrom(this.direction(combine(principal.axes, viewpoint.direction)));
    else this.home = lookFrom(this.direction(viewpoint.direction), zenith, east);
  }

  direction(vector: Vec3): Vec3 {
    return along(this.axes, vector);
  }

  place(point: Vec3): Vec3 {
    return scale(this.direction(subtract(point, this.middle)), 1 / this.size);
  }

  /** A point of the scene, in the user's coordinates. */
  world(point: Vec3): Vec3 {
    return add(this.middle, scale(combine(this.axes, point), this.size));
  }

  mesh({ vertices: from, triangles }: TriangleMesh, [x, y, z] = this.middle): Mesh {
    const vertices = new Float32Array(from.length);
    this.axes.forEach((axis, c) => {
      const [p, q, r] = scale(axis, 1 / this.size);
      for (let at = 0; at < from.length; at += 3) {
        vertices[at + c] = p * (from[at] - x) + q * (from[at + 1] - y) + r * (from[at + 2] - z);
      }
    });
    return { vertices, triangles };
  }

  /** An opaque scene whose colours run from `low` to `high`. */
  field(mesh: WallMesh, [low, high]: readonly [number, number], middle?: Vec3): Scene {
    const levels = Float32Array.from(mesh.values!, (value) => (high > low ? (value - low) / (high - low) : 0.5));
    return { ...this.scene, ...this.mesh(mesh, middle), layers: [], pins: [], levels };
  }

  /** The radius, in the scene, at which one of so many sites is easy to see. */
  private visible(count: number): number {
    const { sites } = this.setting;
    const spacing = sites === 'surface' ? Math.sqrt(this.body.area / count) : this.body.length / Math.cbrt(count);
    return Math.min(VISIBLE[sites].scene, (VISIBLE[sites].spacing * spacing) / this.size);
  }

  /** Sites too small to see are enlarged, all by this round factor. Undefined if they are drawn as points. */
  enlargement(count: number): number | undefined {
    const { radius, windows } = this.setting;
    if (!radius || windows) return undefined;
    return Math.max(1, roundBelow((this.visible(count) * this.size) / radius.reduce((a, b) => Math.max(a, b))));
  }

  onInnerWall(point: Vec3): boolean {
    return this.body.parts.some(({ name }) => name === 'obstacles') && this.body.partsAt(point).includes('obstacles');
  }

  sites({ points, coplanar, activeConstraints = [] }: Sited): Marks {
    const known = this.marks.get(points);
    if (known) return known;
    const { radius, windows, sites, fixed = [] } = this.setting;
    const factor = this.enlargement(points.length);
    const radiusOf = (j: number): number =>
      factor ? (factor * (radius![j] ?? radius![0])) / this.size : windows ? CENTRE : this.visible(points.length);
    const placed = points.map((point) => this.place(point));
    // An inner wall is seen from the body, against its normal.
    const facingAt = (point: Vec3): Vec3 =>
      rounded(scale(this.direction(this.body.nearest(point).normal), this.onInnerWall(point) ? -1 : 1));
    const marks = {
      points: placed.map(rounded),
      radii: points.map((_, j) => +radiusOf(j).toPrecision(3)),
      normals: sites === 'surface' ? points.map(facingAt) : undefined,
      colour: coplanar === false ? NON_COPLANAR : COPLANAR,
      fixed: fixed.length,
      held: points.length > THRONG ? [] : activeConstraints.map(({ sites }) => sites.map((site) => site - 1)),
      axes: axesFor(placed, coplanar !== undefined),
    };
    this.marks.set(points, marks);
    return marks;
  }
}

const rounded = ([x, y, z]: Vec3): Vec3 => [+x.toFixed(DECIMALS), +y.toFixed(DECIMALS), +z.toFixed(DECIMALS)];
