import {
  type ElementType,
  elementType,
  faceless,
  HEXAHEDRON,
  PYRAMID,
  QUADRILATERAL,
  type Shape,
  shape,
  TETRAHEDRON,
  TRIANGLE,
  WEDGE,
} from '../cells/types.ts';

const byNodes = (...types: readonly (readonly [Shape, number])[]): Map<number, ElementType> =>
  new Map(types.map(([form, nodes]) => [nodes, elementType(form, nodes > form.corners ? 2 : 1, nodes)]));

const SOLIDS = byNodes(
  [TETRAHEDRON, 4],
  [PYRAMID, 5],
  [WEDGE, 6],
  [HEXAHEDRON, 8],
  [TETRAHEDRON, 10],
  [WEDGE, 15],
  [HEXAHEDRON, 20],
);
const SHEETS = byNodes([TRIANGLE, 3], [QUADRILATERAL, 4], [TRIANGLE, 6], [QUADRILATERAL, 8], [QUADRILATERAL, 9]);

/** The corners of the faces S1, S2, … of a solid, by its count of corners. */
export const SIDES = new Map(
  [
    shape(4, '', '012 031 132 230'),
    shape(5, '', '0123 041 142 243 340'),
    shape(6, '', '012 354 0143 1254 2035'),
    shape(8, '', '0123 4765 0451 1562 2673 3740'),
  ].map(({ corners, faces }) => [corners, faces]),
);

/** An element's name gives its family and then its count of nodes. Gmsh writes surfaces as plane elements. */
export function abaqusType(name: string): ElementType | undefined {
  const solid = /^(?:(?:C|DC|DCC|AC|EC|EMC|FC|Q|COH)3D|SC|CSS)(\d+)/.exec(name);
  if (solid) return SOLIDS.get(Number(solid[1]));
  const sheet = /^(?:STRI|S|DS|(?:M|R|SFM|F)3D|CP[SE]|DC2D)(\d)/.exec(name);
  if (sheet) return SHEETS.get(Number(sheet[1]));
  return /^(T[23]D|B[23]|RB[23]D|R2D|DC1D|PIPE|FRAME|CONN|SPRING|DASHPOT|MASS|ROTARYI|HEATCAP|DCOUP|GAP)/.test(name)
    ? faceless(0)
    : undefined;
}
