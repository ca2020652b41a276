import {
  type ElementType,
  elementType,
  faceless,
  HEXAHEDRON,
  polygon,
  PYRAMID,
  QUADRILATERAL,
  type Shape,
  shape,
  TETRAHEDRON,
  TRIANGLE,
  WEDGE,
} from '../cells/types.ts';

export const [VERTEX, LINE, STRIP, POLYGON] = [2, 4, 6, 7];
const LAGRANGE_TRIANGLE = 69;
/** Evenly spaced nodes interpolate badly beyond this. */
const HIGHEST_ORDER = 10;
/** Empty cells, points and curves, with their count of nodes where it is fixed. */
const FACELESS: Readonly<Record<number, number | 'any'>> = {
  0: 'any',
  1: 1,
  [VERTEX]: 'any',
  3: 2,
  [LINE]: 'any',
  21: 3,
  35: 4,
  68: 'any',
  75: 'any',
};

/** VTK's cell type, its shape, and its count of nodes if it is quadratic. Types from 70 are Lagrange cells. */
const CELLS: readonly (readonly [number, Shape, number?])[] = [
  [5, TRIANGLE],
  [8, shape(4, '', '0132')],
  [9, QUADRILATERAL],
  [10, TETRAHEDRON],
  [11, shape(8, '', '0462 1375 0154 3267 0231 4576')],
  [12, HEXAHEDRON],
  [13, WEDGE],
  [14, PYRAMID],
  [15, shape(10, '', '04321 56789 0165 1276 2387 3498 4059')],
  [16, shape(12, '', '054321 6789ab 0176 1287 2398 34a9 45ba 506b')],
  [22, TRIANGLE, 6],
  [23, QUADRILATERAL, 8],
  [24, TETRAHEDRON, 10],
  [25, HEXAHEDRON, 20],
  [26, WEDGE, 15],
  [27, PYRAMID, 13],
  [28, QUADRILATERAL, 9],
  [29, HEXAHEDRON, 27],
  [32, WEDGE, 18],
  [33, HEXAHEDRON, 24],
  [70, QUADRILATERAL],
  [70, QUADRILATERAL, 9],
  [71, TETRAHEDRON],
  [71, TETRAHEDRON, 10],
  [72, HEXAHEDRON],
  [73, WEDGE],
];

/** The element of a cell type with that many nodes, if it is read. */
export function vtkType(number: number, nodes: number): ElementType | undefined {
  if (FACELESS[number] === 'any' || FACELESS[number] === nodes) return faceless(nodes);
  if (number === POLYGON) return nodes < 3 ? faceless(nodes) : polygon(nodes);
  if (number === LAGRANGE_TRIANGLE) {
    const order = (Math.sqrt(8 * nodes + 1) - 3) / 2;
    return Number.isInteger(order) && order >= 1 && order <= HIGHEST_ORDER
      ? elementType(TRIANGLE, order, nodes)
      : undefined;
  }
  const cell = CELLS.find(([type, form, count = form.corners]) => type === number && count === nodes);
  return cell && elementType(cell[1], cell[2] ? 2 : 1, nodes);
}
