import type { Domain } from '../../geometry/body.ts';
import { type BoxTree, buildPointTree, visitNear } from '../../geometry/box-tree.ts';
import { createDomain, outerDomain } from '../../geometry/domain.ts';
import { type Extent, extentOf } from '../../geometry/extent.ts';
import type { Side } from '../../geometry/side.ts';
import type { Patch } from '../../geometry/surface.ts';
import { unfold } from '../../geometry/symmetry.ts';
import { Tile } from '../../geometry/tile.ts';
import { addScaled, cross, distance, dot, flatten, norm, subtract, unit, type Vec3 } from '../../geometry/vector.ts';
import { bendsOf, SIDES } from '../../solver/edges.ts';
import { type Feature, splitBySize } from '../../solver/tiling.ts';
import { depthIn } from '../targets.ts';

/** A larger bend is an edge of the body. A smaller one is a crease, which stands for the curvature around it. */
const SHARP_BEND = (50 * Math.PI) / 180;
/** A smaller bend is the rounding of single-precision coordinates. */
const FLAT_BEND = 1e-4;
/** Curved elements meet at angles up to this even where they fit a smooth wall well. */
const CURVED_BEND = 0.05;
/** A footprint this many times as wide as creases are apart does not feel them one by one. */
const WIDTH_PER_FACET = 1;
/** The logarithmic law holds while the wall turns by less than this angle over a footprint's width. */
const LARGEST_TURN = 0.4;
/** The most that facets widen a footprint, relative to V^(1/3). */
const WIDEST = 0.15;
/** Widths change along the wall by no more than this slope, so that a footprint's own width is unique. */
const WIDTH_SLOPE = 0.3;
/** A footprint leaves room in the region for a ball of this many widths, which may lose a part of its radius to bumps. */
const [ROOM, ROOM_KEPT] = [2, 0.7];
/** A width that does not fit shrinks by this factor, this many times at most. */
const [SHRINK, SHRINKS] = [0.8, 12];
/** A curved edge is measured along this many chords. */
const CHORDS = 16;
/** A patch that is given by a formula is cut into pieces that turn by this angle, unless the wall would have too many. */
const [PIECE_TURN, MOST_PIECES] = [0.4, 3000];
/** On a curved patch a footprint is at least this part of the patch's size, so that a low order resolves its logarithm. */
const WIDTH_PER_PIECE = 0.35;

const bendAt = (domain: Domain, point: Vec3): number => Math.max(...domain.curvature(point).values.map(Math.abs));

/** The wall that windows on one side see, without its symmetry, which tiles refined toward them would break. */
export function facetedDomain(whole: Domain, side: Side): Domain {
  const domain = side === 'exterior' ? outerDomain(whole) : whole;
  const { patches, symmetry } = domain.surface;
  if (!symmetry && patches.every(({ degree }) => degree !== undefined)) return domain;
  const pieces = unfold(patches, symmetry).flatMap((patch): Patch | Patch[] => {
    if (patch.degree !== undefined) return patch;
    const size = Math.max(PIECE_TURN / bendAt(domain, patch.point(0, 0)), Math.sqrt(domain.area / MOST_PIECES));
    return splitBySize(new Tile(patch), size);
  });
  return createDomain({ ...domain.surface, patches: pieces, symmetry: undefined });
}

/** Tells a wall's sharp edges from the creases between its facets, and says how wide a footprint must be to span those. */
export class Facets {
  private readonly widths = new Map<Patch, number>();
  /** Of the patches' centres. */
  private readonly tree: BoxTree;
  /** Facets that meet another at a crease, with the distance from that crease to their far side. */
  private readonly creased: { extent: Extent; span: number }[] = [];
  private readonly edges: (readonly [Vec3, Vec3])[] = [];

  constructor(
    readonly domain: Domain,
    readonly side: Side,
  ) {
    const { patches } = domain.surface;
    const extents = patches.map(extentOf);
    const own = patches.map((patch, i) => this.survey(patch, extents[i]));
    const spread = own.slice();
    const tree = (this.tree = buildPointTree(flatten(extents.map(({ centre }) => centre))));
    extents.forEach(({ centre }, i) => {
      const reach = own[i] / WIDTH_SLOPE;
      visitNear(tree, ...centre, reach, (k) => {
        spread[k] = Math.max(spread[k], own[i] - WIDTH_SLOPE * distance(centre, extents[k].centre));
        return reach;
      });
    });
    patches.forEach((patch, i) => this.widths.set(patch, this.fitted(extents[i].centre, spread[i])));
  }

  /** The least width of a footprint on one of the domain's patches. */
  leastWidth(patch: Patch): number {
    return this.widths.get(patch) ?? 0;
  }

  /** That of the patch whose centre is nearest. */
  widthAt(point: Vec3): number {
    let [least, width] = [Infinity, 0];
    visitNear(this.tree, ...point, least, (i) => {
      const patch = this.domain.surface.patches[i];
      const gap = distance(patch.point(0, 0), point);
      if (gap < least) [least, width] = [gap, this.leastWidth(patch)];
      return least;
    });
    return width;
  }

  /** What tiles must resolve at a footprint. On a plane its response is as smooth as the other walls are far. */
  featureAt(point: Vec3, own: number): Feature {
    const least = this.widthAt(point);
    const clear = least > 0 ? 0 : Math.min(this.distanceToEdge(point), this.domain.volume / this.domain.area);
    return { point, depth: Math.max(own, least, clear) };
  }

  /** How far apart the creases are at a point of the wall; 0 where there are none. */
  spanAt(point: Vec3): number {
    const under = this.creased.filter(({ extent }) => distance(extent.centre, point) <= extent.radius);
    return under.reduce((sum, { span }) => sum + span / under.length, 0);
  }

  distanceToEdge(point: Vec3): number {
    return this.edges.reduce((least, [from, to]) => {
      const along = subtract(to, from);
      const share = Math.max(0, Math.min(1, dot(subtract(point, from), along) / dot(along, along)));
      return Math.min(least, distance(point, addScaled(from, share, along)));
    }, Infinity);
  }

  /** Records a patch's edges and creases, and returns the width that its creases and its curvature ask for. */
  private survey(patch: Patch, extent: Extent): number {
    let [width, span] = [0, 0];
    bendsOf(this.domain, patch).forEach((signed, k) => {
      const [bend, [u, v]] = [Math.abs(signed), SIDES[k]];
      const onSide = (t: number): Vec3 => patch.point(u || t, v || t);
      if (bend > SHARP_BEND) {
        const chords = patch.degree === 1 ? 1 : CHORDS;
        for (let i = 0; i < chords; i++)
          this.edges.push([onSide((2 * i) / chords - 1), onSide((2 * i + 2) / chords - 1)]);
      } else if (bend > (patch.degree === 1 ? FLAT_BEND : CURVED_BEND)) {
        const start = onSide(-1);
        const along = unit(subtract(onSide(1), start));
        const height = Math.max(...extent.samples.map((sample) => norm(cross(subtract(sample, start), along))));
        span = Math.max(span, height);
        width = Math.max(width, height * Math.min(WIDTH_PER_FACET, LARGEST_TURN / bend));
      }
    });
    if (patch.degree !== 1 && bendAt(this.domain, extent.centre) * extent.size > FLAT_BEND)
      width = Math.max(width, WIDTH_PER_PIECE * extent.size);
    if (span > 0) this.creased.push({ extent, span });
    return Math.min(width, WIDEST * this.domain.length);
  }

  /** In a neck or a thin layer a wide footprint would blur the facing wall, which no curvature accounts for. */
  private fitted(centre: Vec3, width: number): number {
    if (width === 0) return 0;
    const { domain, side } = this;
    const { normal } = domain.nearest(centre);
    for (let k = 0; k < SHRINKS; k++, width *= SHRINK) {
      const middle = addScaled(centre, (side === 'interior' ? -ROOM : ROOM) * width, normal);
      if (depthIn(domain, side, middle) >= ROOM_KEPT * ROOM * width) break;
    }
    return width;
  }
}
