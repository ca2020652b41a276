import { addScaled, cross, distance, dot, norm, scale, subtract, type Vec3 } from '../../core/geometry/vector.ts';
import type { Field } from './field.ts';
import type { Triangle } from './lattice.ts';
import type { Sizing } from './sizing.ts';
import { type Piece, type PieceSite, siteNear } from './symmetry.ts';

interface Vertex {
  site: PieceSite;
  /** The longest edge wanted here. */
  length: number;
  /** For each triangle (this, a, b), a maps to b. Empty once the vertex is gone. */
  readonly fan: Map<Vertex, Vertex>;
}

type Corners = readonly [Vertex, Vertex, Vertex];

/** A change may leave triangles of this quality, or any that are no worse than before. */
const FAIR_QUALITY = 0.35;
/** Smoothing projects on the wall, which is too dear on a fine mesh. */
const MOST_SMOOTHED = 1500;

/** 1 for an equilateral triangle square to its vertices' normals, less if it is thin or tilted, negative if it is folded over. */
function quality([a, b, c]: Corners): number {
  const [ab, ac, bc] = [
    subtract(b.site.point, a.site.point),
    subtract(c.site.point, a.site.point),
    subtract(c.site.point, b.site.point),
  ];
  const area = cross(ab, ac);
  const least = Math.min(dot(area, a.site.normal), dot(area, b.site.normal), dot(area, c.site.normal));
  return (2 * Math.sqrt(3) * least) / (dot(ab, ab) + dot(ac, ac) + dot(bc, bc)) || 0;
}

const worst = (triangles: readonly Corners[]): number =>
  triangles.reduce((least, corners) => Math.min(least, quality(corners)), 1);
const trianglesAt = (vertex: Vertex): Corners[] => [...vertex.fan].map(([a, b]) => [vertex, a, b]);
const neighbours = ({ fan }: Vertex): Vertex[] => [...new Set([...fan.keys(), ...fan.values()])];
const areJoined = (a: Vertex, b: Vertex): boolean => a.fan.has(b) || b.fan.has(a);
const isBorder = (a: Vertex, b: Vertex): boolean => a.fan.has(b) !== b.fan.has(a);
/** An edge's length over the wanted one. */
const stretch = (a: Vertex, b: Vertex): number => (2 * distance(a.site.point, b.site.point)) / (a.length + b.length);
/** An inner edge between two points of one mirror would coincide with its own image. */
const liesInMirror = (a: Vertex, b: Vertex): boolean => (a.site.mirrors & b.site.mirrors) !== 0;

function replace(old: readonly Corners[], fresh: readonly Corners[]): void {
  for (const corners of old) corners.forEach((vertex, k) => vertex.fan.delete(corners[(k + 1) % 3]));
  for (const corners of fresh)
    corners.forEach((vertex, k) => vertex.fan.set(corners[(k + 1) % 3], corners[(k + 2) % 3]));
}

/** Merges `lost` into `kept` if the topology, the border, the shapes and the longest stretch allow it. */
function collapse(lost: Vertex, kept: Vertex, longest: number): boolean {
  const { mirrors } = lost.site;
  if (mirrors !== 0 && (mirrors & ~kept.site.mirrors || !isBorder(lost, kept))) return false;
  const others = neighbours(lost).filter((other) => other !== kept);
  const strangers = others.filter((other) => !areJoined(other, kept));
  // The link condition: the two may share only the apexes of their edge.
  if (others.length - strangers.length !== (mirrors ? 1 : 2)) return false;
  if (
    strangers.some((other) => stretch(kept, other) > longest || (liesInMirror(kept, other) && !isBorder(lost, other)))
  )
    return false;
  const old = trianglesAt(lost);
  const fresh = old.filter((corners) => !corners.includes(kept)).map(([, a, b]): Corners => [kept, a, b]);
  if (fresh.length + kept.fan.size - (old.length - fresh.length) < (kept.site.mirrors ? 1 : 3)) return false;
  const after = worst(fresh);
  if (after < FAIR_QUALITY && after < worst(old) && stretch(lost, kept) > 1e-6) return false;
  replace(old, fresh);
  return true;
}

/** Swaps the diagonal of two triangles where that improves the worse of them. */
function flip(a: Vertex, b: Vertex, longest: number): void {
  const [c, d] = [a.fan.get(b), b.fan.get(a)];
  if (!c || !d || areJoined(c, d) || liesInMirror(c, d) || stretch(c, d) > Math.max(longest, stretch(a, b))) return;
  const old: Corners[] = [
    [a, b, c],
    [b, a, d],
  ];
  const fresh: Corners[] = [
    [a, d, c],
    [b, c, d],
  ];
  if (worst(fresh) > worst(old) + 1e-3 || (liesInMirror(a, b) && worst(fresh) > 0)) replace(old, fresh);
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
      made.get(k) ?? made.set(k, { site: sites[k], length: sizing.at(sites[k].point), fan: new Map() }).get(k)!;
    replace(
      [],
      triangles.map(([a, b, c]): Corners => [vertex(a), vertex(b), vertex(c)]),
    );
    this.vertices = [...made.values()];
  }

  /** Lets edges grow in stages, so that the mesh stays even, until none can grow within its wanted length. */
  run(): Piece {
    const stretches = this.edges()
      .map(([a, b]) => stretch(a, b))
      .sort((a, b) => a - b);
    let longest = Math.min(1, 2 * stretches[stretches.length >> 1]);
    for (let idle = 0; idle < 3; longest = Math.min(1, 1.35 * longest)) {
      const count = this.vertices.length;
      this.collapseAll(longest);
      for (const [a, b] of this.edges()) flip(a, b, longest);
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

  private edges(): [Vertex, Vertex][] {
    const seen = new Set<Vertex>();
    const edges: [Vertex, Vertex][] = [];
    for (const a of this.vertices) {
      for (const b of a.fan.keys()) if (!seen.has(b) || !b.fan.has(a)) edges.push([a, b]);
      seen.add(a);
    }
    return edges;
  }

  private collapseAll(longest: number): void {
    const short = this.edges()
      .map(([a, b]) => ({ a, b, length: stretch(a, b) }))
      .filter(({ length }) => length < 0.75 * longest)
      .sort((first, second) => first.length - second.length);
    for (const { a, b } of short) {
      if (areJoined(a, b) && !collapse(a, b, longest) && !collapse(b, a, longest) && longest === 1)
        this.collapseHalfway(a, b);
    }
    this.vertices = this.vertices.filter(({ fan }) => fan.size > 0);
  }

  /** Meeting in the middle gives shorter edges than meeting at either end. */
  private collapseHalfway(lost: Vertex, kept: Vertex): void {
    if (lost.site.mirrors !== kept.site.mirrors) return;
    const before = { ...kept };
    const fair = Math.min(FAIR_QUALITY, worst(trianglesAt(kept)));
    this.move(kept, scale(subtract(lost.site.point, kept.site.point), 0.5), lost.site.normal);
    const isSound = worst(trianglesAt(kept)) >= fair && neighbours(kept).every((other) => stretch(kept, other) <= 1);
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
    const fair = Math.min(2 * FAIR_QUALITY, worst(trianglesAt(vertex)));
    this.move(vertex, scale(addScaled(pull, -dot(pull, normal), normal), 0.5 / weight), normal);
    if (worst(trianglesAt(vertex)) < fair) Object.assign(vertex, before);
  }
}
