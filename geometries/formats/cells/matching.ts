import { formatPoint, pointAt } from '../../../core/geometry/vector.ts';
import type { Elements } from './elements.ts';

/** No face, or no solid. */
export const NONE = -1;
/** A face is known by this many of its lowest vertex numbers. */
const KEY = 4;

/** The distinct faces of a mesh's solid elements, and the solids on the two sides of each. */
export class SolidFaces {
  /** The solids, each once: some files repeat one for each group that holds it. */
  readonly solids: number[] = [];
  /** The two solids of face f are at 2f and 2f + 1. */
  readonly between: Int32Array;
  /** Which of its first solid's faces it is. */
  readonly local: Uint8Array;
  count = 0;
  private readonly keys: Int32Array;
  private readonly slots: Int32Array;
  private readonly key = new Int32Array(KEY);

  constructor(private readonly elements: Elements) {
    const most = elements.types.reduce((sum, { faces }) => sum + faces.length, 0);
    [this.keys, this.between, this.local] = [
      new Int32Array(KEY * most),
      new Int32Array(2 * most),
      new Uint8Array(most),
    ];
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(1.25 * most + 1))).fill(NONE);
    for (let element = 0; element < elements.types.length; element++) {
      if (!elements.isSolid(element)) continue;
      const original = this.originalOf(element);
      if (original === undefined) this.add(element);
      else elements.names[original] = elements.lists.withAll(elements.names[original], elements.names[element]);
    }
  }

  /** The face that has the corners of this face of an element. */
  find(element: number, local: number): number {
    const slot = this.slotOf(element, local);
    return slot === NONE ? NONE : this.slots[slot];
  }

  private originalOf(element: number): number | undefined {
    const face = this.find(element, 0);
    if (face === NONE) return undefined;
    const { nodes, starts, types } = this.elements;
    const cornersOf = (solid: number): number[] => nodes.slice(starts[solid], starts[solid] + types[solid].corners);
    const own = cornersOf(element);
    return [this.between[2 * face], this.between[2 * face + 1]].find(
      (other) => other !== NONE && types[other] === types[element] && cornersOf(other).every((k) => own.includes(k)),
    );
  }

  private add(element: number): void {
    const { slots, between, elements } = this;
    this.solids.push(element);
    for (let local = 0; local < elements.types[element].faces.length; local++) {
      const slot = this.slotOf(element, local);
      if (slot === NONE) continue;
      const face = slots[slot];
      if (face === NONE) {
        this.keys.set(this.key, KEY * this.count);
        [between[2 * this.count], between[2 * this.count + 1], this.local[this.count]] = [element, NONE, local];
        slots[slot] = this.count++;
      } else if (between[2 * face + 1] === NONE) between[2 * face + 1] = element;
      else {
        const place = formatPoint(pointAt(elements.vertices, this.key[0]));
        throw elements.error(`volume elements overlap near ${place}: three share a face. Mesh the body again.`);
      }
    }
  }

  /** Where a face is in the hash table, or would go; NONE if it has collapsed to a line. */
  private slotOf(element: number, local: number): number {
    const { key, keys, slots } = this;
    const { nodes, starts, types } = this.elements;
    const { corners } = types[element].faces[local];
    let hash = 0;
    for (let k = 0, last = NONE; k < KEY; k++) {
      let least = NONE;
      for (const corner of corners) {
        const node = nodes[starts[element] + corner];
        if (node > last && (least === NONE || node < least)) least = node;
      }
      if (least === NONE && k < 3) return NONE;
      key[k] = last = least;
      hash = Math.imul(hash ^ least, 0x85ebca6b);
      hash ^= hash >>> 13;
    }
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const at = KEY * slots[slot];
      if (
        at < 0 ||
        (keys[at] === key[0] && keys[at + 1] === key[1] && keys[at + 2] === key[2] && keys[at + 3] === key[3])
      )
        return slot;
    }
  }
}
