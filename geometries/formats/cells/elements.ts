import { InputError } from '../../../core/errors.ts';
import { addScaled, cross, dot, pointAt, subtract, type Vec3 } from '../../../core/geometry/vector.ts';
import { evenWeights } from '../../mesh/elements.ts';
import type { Face } from '../../mesh/mesh.ts';
import { type Limit, LIMITS, pastLimit } from '../records/limits.ts';
import { NameLists } from '../records/names.ts';
import type { ElementType, LocalFace } from './types.ts';

/** The surface and volume elements of a file, with the names of the groups that hold each. */
export class Elements {
  readonly lists: NameLists = new NameLists(this);
  readonly vertices: number[] = [];
  readonly types: ElementType[] = [];
  readonly names: (readonly string[] | undefined)[] = [];
  /** Each element's nodes, from its entry in `starts`. */
  readonly nodes: number[] = [];
  readonly starts: number[] = [];

  constructor(private readonly file: string) {}

  error(message: string): InputError {
    return new InputError(`${this.file}: ${message}`);
  }

  limit(count: number, limit: Limit): void {
    if (count > LIMITS[limit]) throw this.error(pastLimit(limit));
  }

  add(type: ElementType, nodes: ArrayLike<number>, names?: readonly string[]): void {
    if (type.faces.length === 0) return;
    this.limit(this.types.push(type), 'elements');
    this.limit(this.nodes.length + type.nodes, 'indices');
    this.names.push(names);
    this.starts.push(this.nodes.length);
    for (let k = 0; k < type.nodes; k++) this.nodes.push(nodes[k]);
  }

  isSolid(element: number): boolean {
    return this.types[element].faces.length > 1;
  }

  nodesOf(element: number, local: readonly number[]): number[] {
    return local.map((k) => this.nodes[this.starts[element] + k]);
  }

  /** The volume between a solid's corners, as if its edges were straight. */
  volume(element: number): number {
    const origin = pointAt(this.vertices, this.nodes[this.starts[element]]);
    let sum = 0;
    for (const { corners } of this.types[element].faces) {
      const points = this.nodesOf(element, corners).map((node) => subtract(pointAt(this.vertices, node), origin));
      for (let k = 2; k < points.length; k++) sum += dot(points[0], cross(points[k - 1], points[k]));
    }
    return Math.abs(sum) / 6;
  }

  /** Above second order, this adds a vertex in the middle of each side. */
  face(element: number, local: LocalFace): Face {
    const { vertices } = this;
    const { order } = this.types[element];
    const corners = this.nodesOf(element, local.corners);
    if (order === 1) return { corners };
    const sides = local.sides.map((side) => this.nodesOf(element, side));
    const all = local.lattice ? this.nodesOf(element, local.lattice) : [];
    if (order === 2)
      return { corners, middles: sides.map((side) => side[1]), ...(all.length === 9 && { centre: all[4] }) };
    if (new Set(corners).size < corners.length)
      throw this.error(`an element of order ${order} repeats a corner. Mesh the body again.`);
    const weights = evenWeights(order / 2, order);
    const middles = sides.map((side) => {
      const middle = side.reduce(
        (sum: Vec3, node, k) => addScaled(sum, weights[k], pointAt(vertices, node)),
        [0, 0, 0],
      );
      return vertices.push(...middle) / 3 - 1;
    });
    const points = Float64Array.from(all.flatMap((node) => pointAt(vertices, node)));
    return { corners, middles, lattice: { order, points } };
  }
}
