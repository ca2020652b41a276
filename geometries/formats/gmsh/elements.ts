import type { Face } from '../../mesh/mesh.ts';

/** An element as Gmsh numbers its nodes: corners, then the middles of edges, then the centres of four-sided faces. */
interface Shape {
  readonly corners: number;
  readonly edges: readonly string[];
  /** Anticlockwise from outside, with the four-sided ones first and in the order of their centre nodes. */
  readonly faces: readonly string[];
}

const shape = (corners: number, edges: string, faces: string): Shape => ({
  corners,
  edges: edges.split(' '),
  faces: faces.split(' '),
});

const TRIANGLE = shape(3, '01 12 20', '012');
const QUADRANGLE = shape(4, '01 12 23 30', '0123');
const TETRAHEDRON = shape(4, '01 12 20 30 32 31', '021 013 032 312');
const HEXAHEDRON = shape(8, '01 03 04 12 15 23 26 37 45 47 56 67', '0321 0154 0473 1265 2376 4567');
const PRISM = shape(6, '01 02 03 12 14 25 34 35 45', '0143 0352 1254 021 345');
const PYRAMID = shape(5, '01 03 04 12 14 23 24 34', '0321 014 304 124 234');

export interface ElementType {
  readonly nodes: number;
  /** In the element's own node numbers. Points and lines have none. */
  readonly faces: readonly Face[];
}

function elementType(nodes: number, form?: Shape): ElementType {
  if (!form) return { nodes, faces: [] };
  const faces = form.faces.map((digits, k): Face => {
    const corners = [...digits].map(Number);
    if (nodes === form.corners) return { corners };
    const middles = corners.map((from, side) => {
      const to = corners[(side + 1) % corners.length];
      return form.corners + form.edges.findIndex((edge) => edge === `${from}${to}` || edge === `${to}${from}`);
    });
    const centre = form.corners + form.edges.length + k;
    return { corners, middles, centre: corners.length === 4 && centre < nodes ? centre : undefined };
  });
  return { nodes, faces };
}

/** Gmsh's type number, the count of nodes and the shape. */
const TYPES: readonly (readonly [number, number, Shape?])[] = [
  [15, 1],
  [1, 2],
  [8, 3],
  [26, 4],
  [27, 5],
  [28, 6],
  [2, 3, TRIANGLE],
  [9, 6, TRIANGLE],
  [3, 4, QUADRANGLE],
  [16, 8, QUADRANGLE],
  [10, 9, QUADRANGLE],
  [4, 4, TETRAHEDRON],
  [11, 10, TETRAHEDRON],
  [5, 8, HEXAHEDRON],
  [17, 20, HEXAHEDRON],
  [12, 27, HEXAHEDRON],
  [6, 6, PRISM],
  [18, 15, PRISM],
  [13, 18, PRISM],
  [7, 5, PYRAMID],
  [19, 13, PYRAMID],
  [14, 14, PYRAMID],
];

export const ELEMENT_TYPES = new Map(TYPES.map(([number, nodes, form]) => [number, elementType(nodes, form)]));

const keyOf = (nodes: readonly number[]): string => nodes.toSorted((a, b) => a - b).join();

/** Gathers elements. The wall is the faces that only one volume element has or, without those, the surface elements. */
export class WallCollector {
  private readonly surface: Face[] = [];
  private readonly cells = new Set<string>();
  private readonly unmatched = new Map<string, Face>();

  add(type: ElementType, nodes: readonly number[]): void {
    const isCell = type.faces.length > 1;
    if (isCell) {
      // Format 2.2 repeats an element for each physical group that holds it.
      const known = this.cells.size;
      if (this.cells.add(keyOf(nodes)).size === known) return;
    }
    for (const local of type.faces) {
      const face = {
        corners: local.corners.map((k) => nodes[k]),
        middles: local.middles?.map((k) => nodes[k]),
        centre: local.centre === undefined ? undefined : nodes[local.centre],
      };
      if (!isCell) this.surface.push(face);
      else {
        const key = keyOf(face.corners);
        if (!this.unmatched.delete(key)) this.unmatched.set(key, face);
      }
    }
  }

  wall(): { faces: Face[]; fromCells: boolean } {
    const fromCells = this.cells.size > 0;
    return { faces: fromCells ? [...this.unmatched.values()] : this.surface, fromCells };
  }
}
