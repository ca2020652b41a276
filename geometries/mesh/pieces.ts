import { InputError } from '../../core/errors.ts';
import { formatPoint, pointAt, type Vec3 } from '../../core/geometry/vector.ts';
import { counted } from '../../core/text/counted.ts';
import { quote } from '../../core/text/quote.ts';
import { suggest } from '../../core/text/suggest.ts';
import type { PieceSummary } from '../checked.ts';
import { type Nesting, refuseSeveral } from './bodies.ts';
import { groupBy, Groups } from './edges.ts';
import { boundsOf, type Face, type Mesh } from './mesh.ts';
import { encloses } from './rays.ts';

/** One body of a mesh. */
export interface Piece extends Omit<PieceSummary, 'chosen'> {
  /** Its outer wall, then its obstacles. */
  readonly shells: readonly number[];
  readonly place: Vec3;
}

/** A message lists no more pieces or names than this. */
const MOST_LISTED = 8;
/** How many of an object's vertices must lie inside another for it to be taken as an obstacle. The checks then test the rest. */
const MOST_PROBES = 32;

const listed = (items: readonly string[], mark: string): string =>
  [...items.slice(0, MOST_LISTED), ...(items.length > MOST_LISTED ? [`${items.length - MOST_LISTED} more`] : [])].join(
    mark,
  );

/** The bodies that shells bound, largest first. One has a name if all of its outer wall is one object's. */
export function rankPieces(shells: readonly Nesting[], faces: readonly Face[], shellOf: readonly number[]): Piece[] {
  const names = new Map<number, string | undefined>();
  faces.forEach(({ object }, f) => {
    names.set(shellOf[f], names.has(shellOf[f]) && names.get(shellOf[f]) !== object ? undefined : object);
  });
  const walls = new Map<number, number[]>();
  shells.forEach(({ depth }, k) => depth % 2 === 0 && walls.set(k, [k]));
  shells.forEach(({ parent }, k) => walls.get(parent)?.push(k));
  return [...walls]
    .map(([outer, own]) => ({
      ...(names.get(outer) !== undefined && { name: names.get(outer) }),
      volume: own.reduce((sum, k) => sum + (k === outer ? 1 : -1) * Math.abs(shells[k].volume), 0),
      shells: own,
      place: shells[outer].place,
    }))
    .sort((a, b) => b.volume - a.volume)
    .map((piece, k) => ({ rank: k + 1, ...piece }));
}

function listPieces(pieces: readonly Piece[]): string {
  const describe = ({ rank, name, volume, place }: Piece): string =>
    `${rank}${name === undefined ? '' : ` or ${quote(name)}`} (volume ${Number(volume.toPrecision(4))}, at ${formatPoint(place)})`;
  return listed(pieces.map(describe), '; ');
}

/** The piece of that rank, or the only one. */
export function choosePiece(name: string, shells: readonly Nesting[], pieces: readonly Piece[], rank?: number): Piece {
  if (rank === undefined) {
    const cure = pieces.length > 1 ? `Choose one with --piece: ${listPieces(pieces)}.` : '';
    refuseSeveral(name, shells, cure, `No molecule can get from one to another. ${cure}`);
    return pieces[0];
  }
  if (pieces[rank - 1]) return pieces[rank - 1];
  const inner = shells.length > pieces.length ? ' An obstacle has no rank, but it can be chosen by its name.' : '';
  throw new InputError(
    `--piece ${rank}: ${name} holds ${counted(pieces.length, 'body', 'bodies')}. Choose from ${listPieces(pieces)}.${inner}`,
  );
}

/** Sets of faces of one object that hang together by their vertices. STL's faces share none, so there an object is one set. */
function clusters({ vertices, faces }: Mesh, unindexed: boolean): Face[][] {
  const groups = new Groups(vertices.length / 3);
  for (const { corners } of faces) for (const corner of corners) groups.join(corners[0], corner);
  return [...groupBy(faces, ({ corners, object }) => `${unindexed ? '' : groups.find(corners[0])} ${object}`).values()];
}

/**
 * The faces of the object with that name, or else of that part, and of whatever lies wholly inside them.
 * This comes before any check, as the other objects may be open or touch it.
 */
export function namedFaces(name: string, mesh: Mesh & { readonly unindexed?: boolean }, wanted: string): Face[] {
  const { vertices, faces } = mesh;
  const isObject = faces.some(({ object }) => object === wanted);
  const isOwn = ({ object, parts = [] }: Face): boolean => (isObject ? object === wanted : parts.includes(wanted));
  const own = faces.filter(isOwn);
  if (own.length === 0) {
    const objects = new Set(faces.flatMap(({ object }) => object ?? []));
    const names = [...(objects.size > 0 ? objects : new Set(faces.flatMap(({ parts = [] }) => parts)))];
    const known = names.length > 0 ? `It names ${listed(names.map(quote), ', ')}.` : 'It names none.';
    throw new InputError(
      `--piece: ${name} has no object called ${quote(wanted)}.${suggest(wanted, names)} ${known} A rank in volume serves too, as in --piece 1.`,
    );
  }
  const [low, high] = boundsOf({ vertices, faces: own });
  const isInside = (cluster: readonly Face[]): boolean => {
    const [from, to] = boundsOf({ vertices, faces: cluster });
    if (from.some((value, c) => value <= low[c] || to[c] >= high[c])) return false;
    const stride = Math.ceil(cluster.length / MOST_PROBES);
    return cluster.every(
      (face, k) => k % stride > 0 || encloses({ vertices, faces: own }, pointAt(vertices, face.corners[0])),
    );
  };
  const others = clusters({ vertices, faces: faces.filter((face) => !isOwn(face)) }, mesh.unindexed ?? false);
  return [...own, ...others.filter(isInside).flat()];
}
