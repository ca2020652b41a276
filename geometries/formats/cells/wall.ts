import { counted } from '../../../core/text/counted.ts';
import { quote } from '../../../core/text/quote.ts';
import { suggest } from '../../../core/text/suggest.ts';
import { type Face } from '../../mesh/mesh.ts';
import type { ParsedMesh, Piece } from '../records/parsed.ts';
import type { Elements } from './elements.ts';
import { NONE, SolidFaces } from './matching.ts';
import { connected, listed, listVolumes, tellingNames, touchingVolumes, type Volume } from './volumes.ts';

/** The solids of a piece; undefined if the choice is left to the wall. */
function solidsOf(
  elements: Elements,
  all: readonly number[],
  volumes: readonly Volume[],
  piece: Piece,
): readonly number[] | undefined {
  if (typeof piece === 'number' && volumes.length > 0) {
    if (volumes[piece - 1]) return volumes[piece - 1].solids;
    throw elements.error(`--piece ${piece} is not one of its volumes. Choose from ${listVolumes(volumes)}.`);
  }
  if (typeof piece !== 'string') return undefined;
  const own = all.filter((solid) => elements.names[solid]?.includes(piece));
  if (own.length > 0) return own;
  const names = [...new Set([...new Set(all.map((solid) => elements.names[solid]))].flatMap((list) => list ?? []))];
  const known = names.length > 0 ? `It names ${listed(names.map(quote))}.` : 'It names none.';
  throw elements.error(
    `--piece: no volume is called ${quote(piece)}.${suggest(piece, names)} ${known} A rank in volume serves too, as in --piece 1.`,
  );
}

/** The faces that have a chosen solid on just one side. */
function boundary(
  elements: Elements,
  faces: SolidFaces,
  isChosen: (solid: number) => boolean,
  parts: ReadonlyMap<number, readonly string[] | undefined>,
): Face[] {
  const telling = tellingNames(elements, faces.solids);
  const wall: Face[] = [];
  for (let f = 0; f < faces.count; f++) {
    const [first, second] = [faces.between[2 * f], faces.between[2 * f + 1]];
    if (isChosen(first) === isChosen(second)) continue;
    const object = telling.get(elements.names[isChosen(first) ? first : second]);
    const face = elements.face(first, elements.types[first].faces[faces.local[f]]);
    elements.limit(wall.push({ ...face, parts: parts.get(f), object }), 'faces');
  }
  return wall;
}

/**
 * The wall of a file of elements: the boundary of its solids, or of one piece of them, with the parts that its surface
 * elements name. Without solids, or for a piece that is a named surface, it is the surface elements.
 */
export function wallOf(elements: Elements, piece: Piece): Omit<ParsedMesh, 'format'> {
  const { vertices, types, names, lists } = elements;
  const sheets = [...types.keys()].filter((element) => !elements.isSolid(element));
  const namesPiece = (solid: boolean): boolean =>
    typeof piece === 'string' && names.some((list, k) => elements.isSolid(k) === solid && list?.includes(piece));
  if (sheets.length === types.length || (namesPiece(false) && !namesPiece(true))) {
    elements.limit(sheets.length, 'faces');
    return { vertices, faces: sheets.map((k) => ({ ...elements.face(k, types[k].faces[0]), parts: names[k] })) };
  }

  const faces = new SolidFaces(elements);
  const volumes = touchingVolumes(elements, faces);
  const own = solidsOf(elements, faces.solids, volumes, piece);
  const chosen = new Uint8Array(types.length);
  for (const solid of own ?? faces.solids) chosen[solid] = 1;
  const isChosen = (solid: number): boolean => solid !== NONE && chosen[solid] === 1;
  const warnings: string[] = [];
  if (volumes.length > 0) {
    const bodies = connected(faces, own ?? faces.solids, (first, second) => isChosen(first) && isChosen(second)).length;
    const cure = `Choose one with --piece: ${listVolumes(volumes)}.`;
    if (bodies > 1) throw elements.error(`the volume elements form ${bodies} separate bodies. ${cure}`);
    if (!own)
      warnings.push(
        `The file's ${volumes.length} volumes are merged into one body, with no wall between them. ${cure}`,
      );
  }

  const parts = new Map<number, readonly string[] | undefined>();
  let loose = 0;
  for (const sheet of sheets) {
    const face = faces.find(sheet, 0);
    if (face === NONE) loose++;
    else parts.set(face, lists.withAll(parts.get(face), names[sheet]));
  }
  if (loose > 0) warnings.push(`Left out ${counted(loose, 'surface element')} that no volume element has as a face.`);
  return {
    vertices,
    faces: boundary(elements, faces, isChosen, parts),
    fromCells: true,
    warnings,
    pieceChosen: own !== undefined,
    ...(volumes.length > 0 && {
      volumes: volumes.map(({ name, volume, solids }, k) => ({
        rank: k + 1,
        ...(name !== undefined && { name }),
        volume,
        chosen: isChosen(solids[0]),
      })),
    }),
  };
}
