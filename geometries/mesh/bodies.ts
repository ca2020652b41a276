import { cross, dot, pointAt, subtract, type Vec3 } from '../../core/geometry/vector.ts';
import { findCrossings, MOST_CROSSINGS, solidAngleShare, type Soup } from './crossings.ts';
import { counted, meanOf, wallError } from './mesh.ts';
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
function winding(soup: Soup, { triangles, box, volume }: Shell, t: number): number {
  const point = meanOf(cornersAt(soup, t));
  if (!triangles.includes(t) && point.some((value, c) => value < box[c] || value > box[3 + c])) return 0;
  return (
    Math.sign(volume) *
    triangles.reduce((sum, other) => (other === t ? sum : sum + solidAngleShare(soup, other, point)), 0)
  );
}

/** Distinct vertices at one place may touch, as the file's topology says, if the wall does not pass through there. */
function refuseCrossings(name: string, soup: ShellSoup, shells: readonly Shell[], size: number, cure: string): void {
  const first = firstAtSamePlace(soup.vertices);
  const triangles = Int32Array.from(soup.triangles);
  const found = findCrossings({ vertices: soup.vertices, triangles: triangles.map((vertex) => first[vertex]) }, size);
  if (found) {
    const between = found.pairs.some(([s, t]) => soup.shellOf[s] !== soup.shellOf[t]);
    const count = `${found.pairs.length === MOST_CROSSINGS ? 'at least ' : ''}${counted(found.pairs.length, 'pair')} of triangles`;
    if (!between) throw wallError(name, `intersects itself in ${count}, the first`, found.place, cure);
    const fault = `has ${shells.length} closed pieces that overlap or touch: they intersect in ${count}, the first`;
    throw wallError(name, fault, found.place, 'Join them into one body, or move an obstacle clear of the wall.');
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
      throw wallError(name, 'intersects itself along edges that coincide,', meanOf(cornersAt(soup, t)), cure);
  }
}

/** Refuses shells that cross, or that bound more than one body, and says of each how it lies. */
export function placeShells(name: string, soup: ShellSoup, size: number, crossingCure: string): Placement[] {
  const shells = measureShells(soup);
  refuseCrossings(name, soup, shells, size, crossingCure);
  const outer = shells.reduce((best, shell) => (Math.abs(shell.volume) > Math.abs(best.volume) ? shell : best));
  const inner = shells.filter((shell) => shell !== outer);
  const isInside = (shell: Shell, other: Shell): boolean =>
    other !== shell && winding(soup, other, shell.triangles[0]) > 0.5;
  const placeOf = (shell: Shell): Vec3 => cornersAt(soup, shell.triangles[0])[0];
  const apart = inner.filter((shell) => !isInside(shell, outer));
  if (apart.length > 0) {
    const fault = `holds ${apart.length + 1} separate bodies, the second`;
    throw wallError(name, fault, placeOf(apart[0]), 'Keep one of them, or join them with a neck.');
  }
  const sealed = inner.filter((shell) => inner.some((other) => isInside(shell, other)));
  if (sealed.length > 0) {
    const fault = `holds separate bodies: it has ${counted(sealed.length, 'closed piece')} inside an obstacle, the first`;
    throw wallError(
      name,
      fault,
      placeOf(sealed[0]),
      'No molecule can get there, so delete what lies inside obstacles.',
    );
  }
  return shells.map((shell) => ({ obstacle: shell !== outer, inverted: shell.volume > 0 !== (shell === outer) }));
}
