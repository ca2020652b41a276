import type { InputError } from '../../../core/errors.ts';
import { type Limit, LIMITS, pastLimit } from './limits.ts';

export const WIDTHS = {
  int8: 1,
  uint8: 1,
  int16: 2,
  uint16: 2,
  int32: 4,
  uint32: 4,
  int64: 8,
  uint64: 8,
  float32: 4,
  float64: 8,
};
export type Scalar = keyof typeof WIDTHS;

export const CUT_OFF = 'The file is cut off or its header is wrong; save or copy it again.';

/** The numbers of a mesh file, record by record, whether they are written as text or as bytes. */
export abstract class Records {
  /** Moves to the next record; `what` names it if the file ends first. */
  abstract begin(what: string): void;
  /** Checks that the record has no values left. */
  abstract end(): void;
  /** Passes over a value that need not be finite. */
  abstract skip(type: Scalar): void;
  abstract number(type: Scalar): number;
  /** The next line of text between blocks of numbers, passing over blank ones; undefined at the end of the file. */
  abstract textLine(): string | undefined;
  /** An error that says where the reader stands. */
  abstract error(message: string): InputError;
  /** Whether the rest of the file is long enough for `count` records of these values. */
  protected abstract holds(count: number, values: readonly Scalar[]): boolean;

  /** A count, a tag or an index: a whole number that is not negative. */
  whole(type: Scalar): number {
    const value = this.number(type);
    if (Number.isSafeInteger(value) && value >= 0) return value;
    throw this.error(`expected a count or an index but found ${value}. Export the mesh again.`);
  }

  /** Refuses a count that is past one of the limits. */
  limit(count: number, limit: Limit): number {
    if (count <= LIMITS[limit]) return count;
    throw this.error(pastLimit(limit));
  }

  /** Refuses a header's count before anything is allocated for it. */
  claim(count: number, values: readonly Scalar[], what: string, limit?: Limit): number {
    if (this.holds(count, values)) return limit ? this.limit(count, limit) : count;
    throw this.error(`the header claims ${count} ${what}, more than the file holds. ${CUT_OFF}`);
  }

  point(vertices: number[], type: Scalar): void {
    this.limit(vertices.length / 3 + 1, 'vertices');
    vertices.push(this.number(type), this.number(type), this.number(type));
  }

  /** An index, counted from 0, into a list of `count` vertices. */
  vertexIndex(type: Scalar, count: number): number {
    return this.checkedVertex(this.whole(type), count);
  }

  checkedVertex(index: number, count: number): number {
    if (Number.isInteger(index) && index >= 0 && index < count) return index;
    throw this.error(
      `a face uses vertex ${index}, but the vertices are numbered 0 to ${count - 1}. Export the mesh again.`,
    );
  }

  cornerCount(type: Scalar): number {
    const count = this.whole(type);
    if (count >= 3) return this.limit(count, 'corners');
    throw this.error(`a face has ${count} corners and needs three or more. Export the mesh again.`);
  }
}
