import type { Vec3 } from '../../../core/geometry/vector.ts';
import type { Elements } from '../cells/elements.ts';
import { type ElementType, polygon } from '../cells/types.ts';
import { type Motion, moved } from '../records/motions.ts';
import { SIDES } from './types.ts';

export type Range = readonly [first: number, last: number, step: number];

export interface ElementSet {
  readonly name: string;
  readonly ranges: Range[];
  /** It only serves to define something else, so it names nothing. */
  hidden: boolean;
}

/** A part, an instance of one, or the model outside them. Each numbers its own nodes and elements. */
export interface Scope {
  readonly name: string;
  readonly nodes: Map<number, Vec3>;
  readonly elements: Map<number, { readonly type: ElementType; readonly nodes: readonly number[] }>;
  /** By name in capitals. */
  readonly sets: Map<string, ElementSet>;
  /** The side is counted from 0, and a solid without one gives all its faces. */
  readonly surfaces: { readonly name: string; readonly ranges: readonly Range[]; readonly side?: number }[];
  readonly motions: Motion[];
}

/** An empty scope, or a copy of a part. */
export const newScope = (name: string, part?: Scope): Scope => ({
  name,
  nodes: new Map(part?.nodes),
  elements: new Map(part?.elements),
  sets: new Map([...(part?.sets ?? [])].map(([key, set]) => [key, { ...set, ranges: [...set.ranges] }])),
  surfaces: [...(part?.surfaces ?? [])],
  motions: [],
});

const FLAT = [polygon(3), polygon(4)];

/** Adds the elements of each scope where it is placed. Sets and surfaces name them, as does each of several instances. */
export function addScopes(all: Elements, scopes: readonly Scope[]): void {
  let visited = 0;
  for (const { name: own, nodes, elements, sets, surfaces, motions } of scopes) {
    const indexOf = new Map<number, number>();
    for (const [label, point] of nodes) indexOf.set(label, all.vertices.push(...moved(point, motions)) / 3 - 1);
    const indices = (labels: readonly number[]): number[] =>
      labels.map((label) => {
        if (indexOf.has(label)) return indexOf.get(label)!;
        throw all.error(`an element uses node ${label}, which the file does not define. Export the mesh again.`);
      });
    const members = (ranges: readonly Range[]): number[] =>
      ranges.flatMap(([first, last, step]) => {
        const length = Math.floor((last - first) / step) + 1;
        all.limit((visited += Math.min(length, elements.size)), 'indices');
        const labels =
          length > elements.size ? [...elements.keys()] : Array.from({ length }, (_, k) => first + k * step);
        return labels.filter((k) => k >= first && k <= last && (k - first) % step === 0 && elements.has(k));
      });

    const names = new Map<number, readonly string[]>();
    const addName = (label: number, name: string): unknown => names.set(label, all.lists.with(names.get(label), name));
    if (scopes.length > 1 && own) for (const label of elements.keys()) addName(label, own);
    for (const { name, ranges, hidden } of sets.values()) if (!hidden) members(ranges).forEach((k) => addName(k, name));
    for (const { name, ranges, side } of surfaces) {
      for (const label of members(ranges)) {
        const { type, nodes } = elements.get(label)!;
        if (type.faces.length === 1) addName(label, name);
        else {
          for (const face of SIDES.get(type.corners)!.filter((_, k) => k === (side ?? k)))
            all.add(FLAT[face.length - 3], indices(face.map((k) => nodes[k])), all.lists.with(undefined, name));
        }
      }
    }
    for (const [label, { type, nodes }] of elements) all.add(type, indices(nodes), names.get(label));
  }
  if (!all.vertices.every(Number.isFinite))
    throw all.error('an instance is turned about no axis. Export the mesh again.');
}
