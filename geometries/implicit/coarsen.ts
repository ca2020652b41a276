import { addScaled, cross, distance, dot, norm, scale, subtract, type Vec3 } from '../../core/geometry/vector.ts';
import type { Field } from './field.ts';
import type { Triangle } from './lattice.ts';
import type { Sizing } from './sizing.ts';
import { type Piece, type PieceSite, siteNear } from './symmetry.ts';

interface Vertex {
  site: PieceSite;
  /** The longest edge wanted here. */
  length: number;
  /** Its triangles are (this, starts[k], ends[k]). Both lists are empty once the vertex is gone. */
  readonly starts: Vertex[];
  readonly ends: Vertex[];
  /** A number that no other vertex has. */
  readonly id: number;
}

type Corners = readonly [Vertex, Vertex, Vertex];

/** A change may leave triangles of this quality, or any that are no worse than before. */
const FAIR_QUALITY = 0.35;
/** Edges below this share of the longest allowed are collapsed. */
const SHORT = 0.75;
const BANDS = 16;
/** Smoothing projects on the wall, which is too dear on a fine mesh. */
const MOST_SMOOTHED = 1500;

/** 1 for an equilateral triangle square to its vertices' normals, less if it is thin or tilted, negative if it is folded over. */
function quality(a: PieceSite, b: PieceSite, c: PieceSite): number {
  const ab = subtract(b.point, a.point);
  const ac = subtract(c.point, a.point);
  const area = cross(ab, ac);
  const least = Math.min(dot(area, a.normal), dot(area, b.normal), dot(area, c.normal));
  return (Math.sqrt(3) * least) / (dot(ab, ab) + dot(ac, ac) - dot(ab, ac)) || 0;
}

/** The least quality of a vertex's triangles or, with `heir`, of those that are left when it takes the vertex's place. */
function worstAt(vertex: Vertex, heir = vertex): number {
  const { starts, ends } = vertex;
  let least = 1;
  for (let k = 0; k < starts.length; k++) {
    if (starts[k] !== heir && ends[k] !== heir)
      least = Math.min(least, quality(heir.site, starts[k].site, ends[k].site));
  }
  return least;
}

const trianglesAt = (vertex: Vertex): Corners[] => vertex.starts.map((start, k) => [vertex, start, vertex.ends[k]]);
const neighbours = ({ starts, ends, site }: Vertex): Vertex[] =>
  site.mirrors ? [...new Set([...starts, ...ends])] : starts;
/** The third corner of the triangle that runs from a to b. */
const apex = (a: Vertex, b: Vertex): Vertex | undefined => a.ends[a.starts.indexOf(b)];
const areJoined = (a: Vertex, b: Vertex): boolean => a.starts.includes(b) || a.ends.includes(b);
const isBorder = (a: Vertex, b: Vertex): boolean => a.starts.includes(b) !== a.ends.includes(b);
/** An edge's length over the wanted one. */
const stretch = (a: Vertex, b: Vertex): number => (2 * distance(a.site.point, b.site.point)) / (a.length + b.length);
/** An inner edge between two points of one mirror would coincide with its own image. */
const liesInMirror = (a: Vertex, b: Vertex): boolean => (a.site.mirrors & b.site.mirrors) !== 0;

function replace(old: readonly Corners[], fresh: readonly Corners[]): void {
  for (const corners of old) {
    for (let k = 0; k < 3; k++) {
      const { starts, ends } = corners[k];
      const slot = starts.indexOf(corners[(k + 1) % 3]);
      starts[slot] = starts[starts.length - 1];
      ends[slot] = ends[ends.length - 1];
      starts.pop();
      ends.pop();
    }
  }
  for (const corners of fresh) {
    for (let k = 0; k < 3; k++) {
      corners[k].starts.push(corners[(k + 1) % 3]);
      corners[k].ends.push(corners[(k + 2) % 3]);
    }
  }
}

/** Merges `lost` into `kept` if the topology, the border, the shapes and the longest stretch allow it. */
function collapse(lost: Vertex, kept: Vertex, longest: number): boolean {
  const { mirrors } = lost.site;
  if (mirrors !== 0 && (mirrors & ~kept.site.mirrors || !isBorder(lost, kept))) return false;
  const vanishing = mirrors ? 1 : 2;
  let shared = 0;
  for (const other of neighbours(lost)) {
    if (other === kept) continue;
    if (areJoined(other, kept)) shared++;
    else if (stretch(kept, other) > longest || (liesInMirror(kept, other) && !isBorder(lost, other))) return false;
  }
  // The link condition: the two may share only the apexes of their edge.
  if (shared !== vanishing || lost.starts.length + kept.starts.length - 2 * vanishing < (kept.site.mirrors ? 1 : 3))
    return false;
  const after = worstAt(lost, kept);
  if (after < FAIR_QUALITY && after < worstAt(lost) && stretch(lost, kept) > 1e-6) return false;
  const old = trianglesAt(lost);
  replace(
    old,
    old.filter((corners) => !corners.includes(kept)).map((corners) => [kept, corners[1], corners[2]]),
  );
  return true;
}

/** Swaps the diagonal of two triangles where that improves the worse of them. */
function flip(a: Vertex, b: Vertex, longest: number): void {
  const c = apex(a, b);
  const d = apex(b, a);
  if (!c || !d || areJoined(c, d) || liesInMirror(c, d) || stretch(c, d) > Math.max(longest, stretch(a, b))) return;
  const before = Math.min(quality(a.site, b.site, c.site), quality(b.site, a.site, d.site));
  const after = Math.min(quality(a.site, d.site, c.site), quality(b.site, c.site, d.site));
  if (after > before + 1e-3 || (liesInMirror(a, b) && after > 0))
    replace(
      [
        [a, b, c],
        [b, a, d],
      ],
      [
        [a, d, c],
        [b, c, d],
      ],
    );
}

/** A mesh on the wall that is made coarser by edge collapses, flips and smoothing, which all keep its topology. */
export class Coarsener {
  private vertices: Vertex[];

  constructor(
    private readonly field: Field,
    private readonly sizing: Sizing,
    private readonly mirrors: readonly Vec3[],
    { sites, triangles }: Piece,
  ) {
    const made = new Map<number, Vertex>();
    const vertex = (k: number): Vertex =>
      made.get(k) ??
      made.set(k, { site: sites[k], length: sizing.at(sites[k].point), starts: [], ends: [], id: k }).get(k)!;
    replace(
      [],
      triangles.map(([a, b, c]): Corners => [vertex(a), vertex(b), vertex(c)]),
    );
    this.vertices = [...made.values()];
  }

  /** Lets edges grow in stages, so that the mesh stays even, until none can grow within its wanted length. */
  run(): Piece {
    const stretches = Float64Array.from(this.vertices, (vertex) => stretch(vertex, vertex.starts[0])).sort();
    let longest = Math.min(1, 3 * stretches[stretches.length >> 1]);
    for (let idle = 0; idle < 3; longest = Math.min(1, 1.35 * longest)) {
      const count = this.vertices.length;
      this.collapseAll(longest);
      for (const a of this.vertices) for (const b of a.starts.filter(({ id }) => id > a.id)) flip(a, b, longest);
      if (this.vertices.length <= MOST_SMOOTHED)
        for (let pass = 0; pass < 2; pass++) for (const vertex of this.vertices) this.relax(vertex);
      idle = longest === 1 && this.vertices.length === count ? idle + 1 : 0;
    }
    const index = new Map(this.vertices.map((vertex, k) => [vertex, k]));
    const triangles = this.vertices
      .flatMap(trianglesAt)
      .map(([a, b, c]): Triangle => [index.get(a)!, index.get(b)!, index.get(c)!])
      .filter(([a, b, c]) => a < b && a < c);
    return { sites: this.vertices.map(({ site }) => site), triangles };
  }

  /** Takes the short edges in bands of rising length, which is nearly as good as sorting them. */
  private collapseAll(longest: number): void {
    const bands = Array.from({ length: BANDS }, (): Vertex[] => []);
    for (const a of this.vertices) {
      for (const b of a.starts) {
        if (b.id > a.id || isBorder(a, b)) bands[Math.floor((BANDS * stretch(a, b)) / (SHORT * longest))]?.push(a, b);
      }
    }
    for (const band of bands) {
      for (let k = 0; k < band.length; k += 2) {
        const [a, b] = [band[k], band[k + 1]];
        if (areJoined(a, b) && !collapse(a, b, longest) && !collapse(b, a, longest) && longest === 1)
          this.collapseHalfway(a, b);
      }
    }
    this.vertices = this.vertices.filter(({ starts }) => starts.length > 0);
  }

  /** Meeting in the middle gives shorter edges than meeting at either end. */
  private collapseHalfway(lost: Vertex, kept: Vertex): void {
    if (lost.site.mirrors !== kept.site.mirrors) return;
    const before = { ...kept };
    const fair = Math.min(FAIR_QUALITY, worstAt(kept));
    this.move(kept, scale(subtract(lost.site.point, kept.site.point), 0.5), lost.site.normal);
    const isSound = worstAt(kept) >= fair && neighbours(kept).every((other) => stretch(kept, other) <= 1);
    if (!isSound || !collapse(lost, kept, 1)) Object.assign(kept, before);
  }

  private move(vertex: Vertex, step: Vec3, otherNormal: Vec3): void {
    const { point, normal, slope, mirrors } = vertex.site;
    const guess = { point: addScaled(point, 1, step), normal: addScaled(normal, 1, otherNormal), slope };
    vertex.site = siteNear(this.field, guess, 2 * norm(step), this.mirrors, mirrors) ?? vertex.site;
    vertex.length = this.sizing.at(vertex.site.point);
  }

  /** Moves a vertex along the wall, or along its border, as if its edges were springs of the wanted lengths. */
  private relax(vertex: Vertex): void {
    const { point, normal, mirrors } = vertex.site;
    if (mirrors & (mirrors - 1)) return;
    let [pull, weight]: [Vec3, number] = [[0, 0, 0], 0];
    for (const other of neighbours(vertex)) {
      const stiffness = stretch(vertex, other) / (vertex.length + other.length);
      pull = addScaled(pull, stiffness, subtract(other.site.point, point));
      weight += stiffness;
    }
    const before = { ...vertex };
    const fair = Math.min(2 * FAIR_QUALITY, worstAt(vertex));
    this.move(vertex, scale(addScaled(pull, -dot(pull, normal), normal), 0.5 / weight), normal);
    if (worstAt(vertex) < fair) Object.assign(vertex, before);
  }
}
