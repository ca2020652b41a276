import { cross, dot, pointAt, subtract, type Vec3 } from '../../core/geometry/vector.ts';
import { counted } from '../../core/text/counted.ts';
import { findCrossings, MOST_CROSSINGS, solidAngleShare, type Soup } from './crossings.ts';
import { defect } from './defect.ts';
import { meanOf, wallError } from './mesh.ts';
import { firstAtSamePlace } from './weld.ts';

/** Closed shells of flat triangles, each oriented one way throughout. */
export interface ShellSoup extends Soup {
  readonly shellOf: readonly number[];
}

export interface Placement {
  /** Inside the outer wall. */
  readonly obstacle: boolean;
  /** The shell's normals point into the body. */
  readonly inverted: boolean;
}

/** What a refusal advises, when a shell crosses itself and when it crosses another. */
export interface CrossingCures {
  readonly within: string;
  readonly between: string;
}

interface Shell {
  readonly triangles: number[];
  readonly box: number[];
  volume: number;
}

/** How many triangles at a seam of coincident vertices are tested for lying inside their own wall. */
const MOST_SEAM_TESTS = 24;

const cornersAt = ({ vertices, triangles }: Soup, t: number): Vec3[] =>
  [0, 1, 2].map((k) => pointAt(vertices, triangles[3 * t + k]));

function measureShells(soup: ShellSoup): Shell[] {
  const shells: Shell[] = [];
  soup.shellOf.forEach((index, t) => {
    const shell = (shells[index] ??= {
      triangles: [],
      box: [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity],
      volume: 0,
    });
    shell.triangles.push(t);
    const [a, b, c] = cornersAt(soup, t);
    const origin = pointAt(soup.vertices, soup.triangles[3 * shell.triangles[0]]);
    shell.volume += dot(subtract(a, origin), cross(subtract(b, a), subtract(c, a))) / 6;
    for (let axis = 0; axis < 3; axis++) {
      shell.box[axis] = Math.min(shell.box[axis], a[axis], b[axis], c[axis]);
      shell.box[3 + axis] = Math.max(shell.box[3 + axis], a[axis], b[axis], c[axis]);
    }
  });
  return shells;
}

/** How often a shell winds round the middle of triangle t: 1 inside, 0 outside and ½ on the shell itself. */
function winding(soup: ShellSoup, { triangles, box, volume }: Shell, t: number): number {
  const point = meanOf(cornersAt(soup, t));
  const isOwn = soup.shellOf[t] === soup.shellOf[triangles[0]];
  if (!isOwn && point.some((value, c) => value < box[c] || value > box[3 + c])) return 0;
  return (
    Math.sign(volume) *
    triangles.reduce((sum, other) => (other === t ? sum : sum + solidAngleShare(soup, other, point)), 0)
  );
}

/** Distinct vertices at one place may touch, as the file's topology says, if the wall does not pass through there. */
function refuseCrossings(
  name: string,
  soup: ShellSoup,
  shells: readonly Shell[],
  size: number,
  cures: CrossingCures,
): void {
  const first = firstAtSamePlace(soup.vertices);
  const triangles = Int32Array.from(soup.triangles);
  const found = findCrossings({ vertices: soup.vertices, triangles: triangles.map((vertex) => first[vertex]) }, size);
  if (found) {
    const between = found.pairs.some(([s, t]) => soup.shellOf[s] !== soup.shellOf[t]);
    const count = `${found.pairs.length === MOST_CROSSINGS ? 'at least ' : ''}${counted(found.pairs.length, 'pair')} of triangles`;
    if (!between) throw defect('crossing', name, `intersects itself in ${count}, the first`, found.place, cures.within);
    const fault = `has ${shells.length} closed pieces that overlap or touch: they intersect in ${count}, the first`;
    throw defect('crossing', name, fault, found.place, cures.between);
  }
  const owner = new Int32Array(first.length).fill(-1);
  const doubled = new Set<number>();
  for (const vertex of triangles) {
    if (owner[first[vertex]] < 0) owner[first[vertex]] = vertex;
    else if (owner[first[vertex]] !== vertex) doubled.add(first[vertex]);
  }
  if (doubled.size === 0) return;
  const seam = soup.shellOf.flatMap((_, t) =>
    triangles.subarray(3 * t, 3 * t + 3).some((vertex) => doubled.has(first[vertex])) ? [t] : [],
  );
  const tested = seam.filter((_, k) => k % Math.ceil(seam.length / MOST_SEAM_TESTS) === 0);
  for (const t of tested) {
    const own = shells[soup.shellOf[t]];
    const crosses = (shell: Shell): boolean =>
      Math.abs(winding(soup, shell, t) - (shell === own ? 0.5 : winding(soup, shell, own.triangles[0]))) > 0.25;
    if (shells.some(crosses))
      throw defect(
        'crossing',
        name,
        'intersects itself along edges that coincide,',
        meanOf(cornersAt(soup, t)),
        cures.within,
      );
  }
}

/** How a closed shell lies among the others. */
export interface Nesting {
  /** Negative if its normals point inwards. */
  readonly volume: number;
  /** The smallest shell around it, or −1. */
  readonly parent: number;
  /** How many shells lie around it: an even number for a body's outer wall, an odd one for an obstacle's. */
  readonly depth: number;
  readonly place: Vec3;
}

/** Refuses shells that cross, and finds which lie inside which. */
export function nestShells(name: string, soup: ShellSoup, size: number, cures: CrossingCures): Nesting[] {
  const shells = measureShells(soup);
  refuseCrossings(name, soup, shells, size, cures);
  const bulk = (k: number): number => Math.abs(shells[k].volume);
  const order = [...shells.keys()].sort((a, b) => bulk(b) - bulk(a));
  const nestings: Nesting[] = [];
  order.forEach((k, rank) => {
    const { volume, triangles } = shells[k];
    const parent = order.slice(0, rank).findLast((other) => winding(soup, shells[other], triangles[0]) > 0.5) ?? -1;
    const depth = parent < 0 ? 0 : nestings[parent].depth + 1;
    nestings[k] = { volume, parent, depth, place: cornersAt(soup, triangles[0])[0] };
  });
  return nestings;
}

/** Refuses shells that bound more than one body. Each cure ends its message. */
export function refuseSeveral(name: string, shells: readonly Nesting[], apartCure: string, sealedCure: string): void {
  const apart = shells.filter(({ depth }) => depth === 0).sort((a, b) => Math.abs(b.volume) - Math.abs(a.volume));
  if (apart.length > 1)
    throw wallError(name, `holds ${apart.length} separate bodies, the second`, apart[1].place, apartCure);
  const sealed = shells.filter(({ depth }) => depth > 1);
  if (sealed.length === 0) return;
  const fault = `holds separate bodies: it has ${counted(sealed.length, 'closed piece')} inside an obstacle, the first`;
  throw wallError(name, fault, sealed[0].place, sealedCure);
}

export const placementOf = ({ volume, depth }: Nesting): Placement => ({
  obstacle: depth % 2 === 1,
  inverted: volume > 0 === (depth % 2 === 1),
});

/** Refuses shells that cross, or that bound more than one body, and says of each how it lies. */
export function placeShells(name: string, soup: ShellSoup, size: number, crossingCure: string): Placement[] {
  const between = 'Join them into one body, or move an obstacle clear of the wall.';
  const shells = nestShells(name, soup, size, { within: crossingCure, between });
  refuseSeveral(
    name,
    shells,
    'Keep one of them, or join them with a neck.',
    'No molecule can get there, so delete what lies inside obstacles.',
  );
  return shells.map(placementOf);
}
