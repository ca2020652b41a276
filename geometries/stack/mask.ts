import { InputError } from '../../core/errors.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Stack } from './tiff/index.ts';

/** Layers around the stack: one for a copy of its outermost voxels, and an empty one. */
export const MARGIN = 2;
/** Voxel faces between the body and the rest. Each becomes two triangles, which then take about 1 GB to simplify. */
const MOST_FACES = 4e6;
const MOST_LISTED = 8;

/** 1 for each voxel of the body and 0 for the others, x running fastest. */
export class Mask {
  readonly cells: Uint8Array;
  readonly strides: Vec3;

  constructor(readonly size: Vec3) {
    const [nx, ny, nz] = size.map((side) => side + 2 * MARGIN);
    this.strides = [1, nx, nx * ny];
    this.cells = new Uint8Array(nx * ny * nz);
  }

  index(x: number, y: number, z: number): number {
    return x + MARGIN + (y + MARGIN) * this.strides[1] + (z + MARGIN) * this.strides[2];
  }

  /** A cell's column, row or page in the stack. */
  coordinate(index: number, axis: number): number {
    return (Math.floor(index / this.strides[axis]) % (this.size[axis] + 2 * MARGIN)) - MARGIN;
  }
}

function listed(values: ReadonlySet<number>): string {
  const shown = [...values].sort((a, b) => a - b).slice(0, MOST_LISTED);
  return shown.join(', ') + (values.size > MOST_LISTED ? ' and more' : '');
}

function countFaces({ cells, strides: [, row, sheet] }: Mask): number {
  let faces = 0;
  for (let at = sheet; at < cells.length - sheet; at++) {
    if (cells[at]) faces += 6 - 2 * (cells[at + 1] + cells[at + row] + cells[at + sheet]);
  }
  return faces;
}

/** The voxels that have one of the labels or, with none given, the stack's only value beside 0. */
export function selectLabels(name: string, stack: Stack, labels?: readonly number[]): Mask {
  const mask = new Mask(stack.size);
  const { cells } = mask;
  const wanted = labels && new Set(labels);
  const found = new Set<number>();
  stack.visit((samples, x, y, z) => {
    const start = mask.index(x, y, z);
    for (let i = 0, end = 0; i < samples.length; i = end) {
      const value = samples[i];
      while (end < samples.length && samples[end] === value) end++;
      const isBody = wanted ? wanted.has(value) : value !== 0;
      if (isBody || (value !== 0 && found.size <= MOST_LISTED)) found.add(value);
      if (isBody) cells.fill(1, start + i, start + end);
    }
    if (!wanted && found.size > MOST_LISTED) throw severalValues(name, found);
  });
  if (!wanted && found.size > 1) throw severalValues(name, found);
  const missing = labels?.find((label) => !found.has(label));
  if (found.size === 0) throw new InputError(`${name} holds only zeros. Save the segmentation again.`);
  if (missing !== undefined)
    throw new InputError(`--label ${missing}: ${name} has no such voxel. Its labels are ${listed(found)}.`);
  const faces = countFaces(mask);
  if (faces > MOST_FACES) {
    throw new InputError(
      `The body in ${name} is bounded by ${faces} faces of voxels, past the limit of ${MOST_FACES / 1e6} million. ` +
        'Remove noise with a median filter, or crop or bin the stack.',
    );
  }
  return mask;
}

const severalValues = (name: string, values: ReadonlySet<number>): InputError =>
  new InputError(
    `${name} holds the values ${listed(values)}. Say which make up the body, as in --label ${Math.max(...values)}` +
      (values.size > MOST_LISTED ? '. If they are grey levels, segment the stack first.' : ` or --label ${listed(values).replaceAll(' ', '')}.`),
  );
