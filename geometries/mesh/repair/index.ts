import { counted } from '../../../core/text/counted.ts';
import { arrange, type Arrangement } from '../arrange.ts';
import { Defect } from '../defect.ts';
import { findSheets, matchSides, OPEN, type Sides } from '../edges.ts';
import { areaOf } from '../fins.ts';
import { cornersOf, meanOf, type Mesh } from '../mesh.ts';
import { capHoles } from './caps.ts';
import { orientShells } from './cells.ts';
import { type Change, type Draft, type MarkedFace, marksOf, Undecided } from './draft.ts';
import { subdivide, triangulate } from './flatten.ts';
import { resolveCrossings } from './overlaps.ts';
import { drawApart, splitPinches } from './pinches.ts';

/** A mesh that has passed every check, and what it took. */
export interface SoundMesh extends Mesh {
  readonly faces: readonly MarkedFace[];
  readonly arrangement: Arrangement;
  /** Some of these mark no face, as when a cap fell inside another body. */
  readonly changes: readonly Change[];
  /** What else was done, a sentence each. */
  readonly notes: readonly string[];
}

const sidesIn = ({ vertices, faces }: Mesh): Sides => matchSides(faces, vertices.length / 3);

function check(name: string, mesh: Mesh, changes: readonly Change[], sides = sidesIn(mesh)): SoundMesh | Defect {
  try {
    const arrangement = arrange(name, mesh, sides);
    const { vertices, faces } = mesh;
    return { vertices, faces, arrangement, changes: [...new Set([...changes, ...marksOf(faces)])], notes: [] };
  } catch (error) {
    if (error instanceof Defect) return error;
    throw error;
  }
}

const capped = (draft: Draft): Draft => ({ ...draft, faces: [...draft.faces, ...capHoles(draft, sidesIn(draft))] });

/** Drops sheets whose open edges form no ring, and so took no cap, unless they are most of the wall. */
function withoutLooseSheets(draft: Draft, changes: Change[]): Draft {
  const { vertices, faces } = draft;
  const sides = sidesIn(draft);
  if (!sides.twin.includes(OPEN)) return draft;
  const isOpen = (f: number): boolean => sides.twin.subarray(3 * f, 3 * f + 3).includes(OPEN);
  const loose = findSheets(sides).filter((sheet) => sheet.some(isOpen));
  const gone = new Set(loose.flat());
  const rest = { vertices, faces: faces.filter((_, f) => !gone.has(f)) };
  if (2 * areaOf(rest) < areaOf(draft)) throw new Undecided('the wall stays open');
  for (const sheet of loose)
    changes.push({ kind: 'removed', point: meanOf(cornersOf(vertices, faces[sheet[0]])), faces: sheet.length });
  return withoutLooseSheets(rest, changes);
}

/** Caps holes, drops inner walls, parts pinches and cuts crossings, in that order, as each step needs the last. */
function repairFlat(name: string, mesh: Mesh): SoundMesh | Defect {
  const closed = capped(triangulate(mesh));
  const changes = marksOf(closed.faces);
  const oriented = orientShells(withoutLooseSheets(closed, changes));
  if (oriented.faces.length === 0) throw new Undecided('it encloses no volume');
  const parted = splitPinches(oriented, (face) => oriented.shellOf[face]);
  const finish = (strict: boolean): SoundMesh | Defect => {
    const { vertices, faces, changes: cuts } = resolveCrossings(name, parted, strict);
    return check(name, { vertices: drawApart(vertices, faces), faces }, [...changes, ...oriented.removed, ...cuts]);
  };
  const result = finish(false);
  // Walls that met in shared vertices may turn out to pass through each other there.
  return result instanceof Defect ? finish(true) : result;
}

/** Second-order elements can be capped as they are. Every other repair needs flat faces. */
function repairCurved(name: string, mesh: Mesh): SoundMesh | Defect {
  if (!mesh.faces.some((face) => face.lattice)) {
    const result = check(name, capped({ vertices: Array.from(mesh.vertices), faces: mesh.faces }), []);
    if (!(result instanceof Defect)) return result;
  }
  const flat = subdivide(mesh);
  const result = repairFlat(name, flat);
  const note = `Replaced ${counted(mesh.faces.length, 'curved element')} by ${flat.faces.length} flat triangles, to repair them.`;
  return result instanceof Defect ? result : { ...result, notes: [note] };
}

/** Checks a mesh. One with a defect is repaired, if that is allowed, and otherwise refused. A sound one is never changed. */
export function soundMesh(name: string, mesh: Mesh, sides: Sides, mayRepair: boolean): SoundMesh {
  const given = check(name, mesh, [], sides);
  if (!(given instanceof Defect)) return given;
  if (!mayRepair) throw given.offeringRepair();
  try {
    const result = (mesh.faces.some((face) => face.middles) ? repairCurved : repairFlat)(name, mesh);
    if (result instanceof Defect) throw result.despiteRepair('That is what remains after --repair.');
    return result;
  } catch (error) {
    if (!(error instanceof Undecided)) throw error;
    throw given.despiteRepair(`--repair cannot mend it, as ${error.message}.`);
  }
}
