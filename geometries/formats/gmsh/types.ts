import { type ElementType, elementType, faceless, QUADRILATERAL, type Shape, shape, TRIANGLE } from '../cells/types.ts';

const TETRAHEDRON = shape(4, '01 12 20 30 32 31', '021 013 032 312');
const HEXAHEDRON = shape(8, '01 03 04 12 15 23 26 37 45 47 56 67', '0321 0154 0473 1265 2376 4567');
const PRISM = shape(6, '01 02 03 12 14 25 34 35 45', '021 345 0143 0352 1254');
const PYRAMID = shape(5, '01 03 04 12 14 23 24 34', '014 304 124 234 0321');

/** Each shape with its count of nodes, from the count n along an edge, and Gmsh's type numbers from order 1 up. */
const FAMILIES: readonly (readonly [Shape | undefined, (n: number) => number, readonly number[]])[] = [
  [undefined, () => 1, [15]],
  [undefined, (n) => n, [1, 8, 26, 27, 28, 62, 63, 64, 65, 66]],
  [TRIANGLE, (n) => (n * (n + 1)) / 2, [2, 9, 21, 23, 25, 42, 43, 44, 45, 46]],
  [QUADRILATERAL, (n) => n * n, [3, 10, 36, 37, 38, 47, 48, 49, 50, 51]],
  [TETRAHEDRON, (n) => (n * (n + 1) * (n + 2)) / 6, [4, 11, 29, 30, 31, 71, 72, 73, 74, 75]],
  [HEXAHEDRON, (n) => n ** 3, [5, 12, 92, 93, 94, 95, 96, 97, 98]],
  [PRISM, (n) => (n * n * (n + 1)) / 2, [6, 13, 90, 91, 106, 107, 108, 109, 110]],
  [PYRAMID, (n) => (n * (n + 1) * (2 * n + 1)) / 6, [7, 14, 118, 119, 120, 121, 122, 123, 124]],
];

/** Of second order, with nodes only on their edges. */
const INCOMPLETE = new Map([
  [16, QUADRILATERAL],
  [17, HEXAHEDRON],
  [18, PRISM],
  [19, PYRAMID],
]);

const known = new Map<number, ElementType>();

function build(number: number): ElementType | undefined {
  const incomplete = INCOMPLETE.get(number);
  if (incomplete) return elementType(incomplete, 2, incomplete.corners + incomplete.edges.length);
  const family = FAMILIES.find(([, , numbers]) => numbers.includes(number));
  if (!family) return undefined;
  const [form, count, numbers] = family;
  const order = numbers.indexOf(number) + 1;
  return form ? elementType(form, order, count(order + 1)) : faceless(count(order + 1));
}

/** The element of one of Gmsh's type numbers, if it is read. */
export function gmshType(number: number): ElementType | undefined {
  const type = known.get(number) ?? build(number);
  if (type) known.set(number, type);
  return type;
}
