import { InputError } from '../../../core/errors.ts';
import { quote } from '../../../core/text/quote.ts';
import { LIMITS, pastLimit } from '../records/limits.ts';
import type { ParsedMesh, Piece } from '../records/parsed.ts';
import { DataArrays } from './arrays.ts';
import { parseDocument, type XmlNode } from './document.ts';
import { type CellList, type Grid, gridMesh, NOT_A_MESH, REGION_ARRAY } from './grid.ts';
import { LINE, POLYGON, STRIP, VERTEX } from './types.ts';

/** The lists of each kind of file, in the order in which their cells are numbered, with their cell type if it is fixed. */
const LISTS = new Map<string, Readonly<Record<string, number | undefined>>>([
  ['PolyData', { Verts: VERTEX, Lines: LINE, Polys: POLYGON, Strips: STRIP }],
  ['UnstructuredGrid', { Cells: undefined }],
]);

const childrenOf = (node: XmlNode | undefined, name: string): XmlNode[] =>
  node?.children.filter((child) => child.name === name) ?? [];

const arraysIn = (piece: XmlNode, section: string): XmlNode[] => childrenOf(childrenOf(piece, section)[0], 'DataArray');

function* readPieces(pieces: readonly XmlNode[], kind: string, arrays: DataArrays, file: string): Generator<Grid> {
  const totals = { vertices: 0, elements: 0, indices: 0 };
  const counted = (count: number, limit: keyof typeof totals, what: string): number => {
    if (!Number.isInteger(count) || count < 0)
      throw new InputError(`${file}: ${what} is not a count. Export the mesh again.`);
    if ((totals[limit] += count) > LIMITS[limit]) throw new InputError(`${file}: ${pastLimit(limit)}`);
    return count;
  };
  for (const piece of pieces) {
    const numberOf = (what: string, limit: keyof typeof totals): number =>
      counted(Number(piece.attributes[`NumberOf${what}`] ?? 0), limit, `NumberOf${what}`);
    const read = (section: string, name: string | undefined, count: number): Float64Array => {
      const array = arraysIn(piece, section).find(({ attributes }) => !name || attributes.Name === name);
      if (array || count === 0) return array ? arrays.read(array, count) : new Float64Array();
      throw new InputError(`${file}: a piece has no ${name ?? 'array'} in <${section}>. Export the mesh again.`);
    };
    const points = read('Points', undefined, 3 * numberOf('Points', 'vertices'));
    const lists = Object.entries(LISTS.get(kind)!).map(([section, type]): CellList => {
      const ends = read(section, 'offsets', numberOf(section, 'elements'));
      const connectivity = read(section, 'connectivity', counted(ends.at(-1) ?? 0, 'indices', 'the last offset'));
      return { types: type ?? read(section, 'types', ends.length), ends, connectivity };
    });
    const regions = arraysIn(piece, 'CellData').find(
      ({ attributes: { Name = '', NumberOfComponents = '1', type } }) =>
        REGION_ARRAY.test(Name) && Number(NumberOfComponents) === 1 && type !== 'String',
    );
    const cells = lists.reduce((sum, { ends }) => sum + ends.length, 0);
    yield { points, lists, regions: regions && arrays.read(regions, cells) };
  }
}

/** A .vtp or a .vtu file. */
export function readXmlVtk(bytes: Buffer, file: string, piece?: Piece): ParsedMesh {
  const document = parseDocument(bytes, file);
  const { type: kind = document.root.name } = document.root.attributes;
  if (!LISTS.has(kind))
    throw new InputError(`${file} holds ${quote(kind)}, not PolyData or an UnstructuredGrid. ${NOT_A_MESH}`);
  const pieces = childrenOf(childrenOf(document.root, kind)[0], 'Piece');
  return gridMesh(`VTK XML ${kind}`, readPieces(pieces, kind, new DataArrays(document, file), file), file, piece);
}
