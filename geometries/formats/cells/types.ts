/** How a format numbers an element's nodes: its corners, then the nodes along each edge, then those inside each face. */
export interface Shape {
  readonly corners: number;
  readonly edges: readonly (readonly number[])[];
  /** All turning the same way, and in the order of their inner nodes. */
  readonly faces: readonly (readonly number[])[];
}

/** A face in its element's own node numbers. */
export interface LocalFace {
  readonly corners: readonly number[];
  /** The nodes of the side that starts at each corner, with both its ends. */
  readonly sides: readonly (readonly number[])[];
  /** All its nodes, row by row, unless the element has none inside its faces. */
  readonly lattice?: readonly number[];
}

export interface ElementType {
  readonly nodes: number;
  readonly corners: number;
  readonly order: number;
  /** None for a point or a line, one for a piece of surface, and more for a solid. */
  readonly faces: readonly LocalFace[];
}

const digits = (list: string): number[][] =>
  (list.match(/\w+/g) ?? []).map((word) => [...word].map((digit) => parseInt(digit, 16)));

export const shape = (corners: number, edges: string, faces: string): Shape => ({
  corners,
  edges: digits(edges),
  faces: digits(faces),
});

export const TRIANGLE = shape(3, '01 12 20', '012');
export const QUADRILATERAL = shape(4, '01 12 23 30', '0123');
// As VTK and Abaqus number them.
export const TETRAHEDRON = shape(4, '01 12 20 03 13 23', '021 013 032 312');
export const HEXAHEDRON = shape(8, '01 12 23 30 45 56 67 74 04 15 26 37', '0473 1265 0154 2376 0321 4567');
export const WEDGE = shape(6, '01 12 20 34 45 53 03 14 25', '0143 1254 2035 021 345');
export const PYRAMID = shape(5, '01 12 23 30 04 14 24 34', '0321 014 124 234 304');

/** The column and row of each node of a face: the corners, the sides in turn, and then the inside in the same way. */
function spiral(corners: number, order: number, inset = 0): number[][] {
  if (order <= 0) return order === 0 ? [[inset, inset]] : [];
  const ends = digits(corners === 3 ? '00 10 01' : '00 10 11 01');
  const along = (k: number, step: number): number[] =>
    [0, 1].map((c) => inset + ends[k][c] * (order - step) + ends[(k + 1) % corners][c] * step);
  return [
    ...ends.map((_, k) => along(k, 0)),
    ...ends.flatMap((_, k) => Array.from({ length: order - 1 }, (_, step) => along(k, step + 1))),
    ...spiral(corners, order - (corners === 3 ? 3 : 2), inset + 1),
  ];
}

/** The element of that shape and order. With too few nodes for the insides of its faces, it has only its edges. */
export function elementType(form: Shape, order = 1, nodes = form.corners): ElementType {
  const side = (from: number, to: number): number[] => {
    const edge = form.edges.findIndex((ends) => ends.includes(from) && ends.includes(to));
    const inner = Array.from({ length: order - 1 }, (_, k) => form.corners + edge * (order - 1) + k);
    return [from, ...(form.edges[edge]?.[0] === from ? inner : inner.reverse()), to];
  };
  let next = form.corners + form.edges.length * (order - 1);
  const faces = form.faces.map((corners): LocalFace => {
    const sides = corners.map((from, k) => side(from, corners[(k + 1) % corners.length]));
    if (order === 1) return { corners, sides };
    const places = spiral(corners.length, order);
    const own = [...corners, ...sides.flatMap((all) => all.slice(1, -1))];
    while (own.length < places.length) own.push(next++);
    const byRow = [...places.keys()].sort((a, b) => places[a][1] - places[b][1] || places[a][0] - places[b][0]);
    return { corners, sides, lattice: own.every((node) => node < nodes) ? byRow.map((k) => own[k]) : undefined };
  });
  return { nodes, corners: form.corners, order, faces };
}

export const faceless = (nodes: number): ElementType => ({ nodes, corners: nodes, order: 1, faces: [] });

export const polygon = (corners: number): ElementType =>
  elementType({ corners, edges: [], faces: [[...Array(corners).keys()]] });

/** The triangles of a strip, all turning as its first does. Those that repeat a vertex only join two strips. */
export function* stripTriangles(strip: ArrayLike<number>): Generator<number[]> {
  for (let k = 2; k < strip.length; k++) {
    const [a, b, c] = [strip[k - 2 + (k % 2)], strip[k - 1 - (k % 2)], strip[k]];
    if (a !== b && b !== c && c !== a) yield [a, b, c];
  }
}
