import { InputError } from '../../core/errors.ts';
import { quote } from '../../core/text/quote.ts';
import { lineError } from '../text/file.ts';
import { parseLocalNumber } from '../text/number.ts';

const WIDTHS = { int8: 1, uint8: 1, int16: 2, uint16: 2, int32: 4, uint32: 4, uint64: 8, float32: 4, float64: 8 };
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

  /** Refuses a header's count before anything is allocated for it. */
  claim(count: number, values: readonly Scalar[], what: string): number {
    if (this.holds(count, values)) return count;
    throw this.error(`the header claims ${count} ${what}, more than the file holds. ${CUT_OFF}`);
  }

  point(vertices: number[], type: Scalar): void {
    vertices.push(this.number(type), this.number(type), this.number(type));
  }

  /** An index, counted from 0, into a list of `count` vertices. */
  vertexIndex(type: Scalar, count: number): number {
    const index = this.whole(type);
    if (index < count) return index;
    throw this.error(
      `a face uses vertex ${index}, but the vertices are numbered 0 to ${count - 1}. Export the mesh again.`,
    );
  }

  cornerCount(type: Scalar): number {
    const count = this.whole(type);
    if (count >= 3) return count;
    throw this.error(`a face has ${count} corners and needs three or more. Export the mesh again.`);
  }
}

/** One record a line. Blank lines and comments are passed over. */
export class TextRecords extends Records {
  /** The words of the current line, and how many of them have been read. */
  words: string[] = [];
  used = 0;
  line = 0;
  /** When set, a record may go on over several lines and the next may start on the same line. */
  flowing = false;
  private offset = 0;
  private what = 'the header';

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    super();
  }

  /** Moves to the next line that holds anything; false at the end of the file. */
  next(): boolean {
    for (let line = this.line + 1; this.offset < this.text.length; line++) {
      const stop = this.text.indexOf('\n', this.offset);
      const raw = this.text.slice(this.offset, stop < 0 ? undefined : stop);
      this.offset += raw.length + 1;
      const content = raw.replace(/(?:^|\s)(?:\/\/|[%!]).*|(?<!\d\.)#.*/, '').trim();
      if (!content) continue;
      [this.words, this.used, this.line] = [content.split(/\s+/), 0, line];
      return true;
    }
    [this.words, this.used] = [[], 0];
    return false;
  }

  /** The line's first word in lower case, which counts as read. */
  keyword(): string {
    this.used = 1;
    return this.words[0].toLowerCase();
  }

  get left(): number {
    return this.words.length - this.used;
  }

  begin(what: string): void {
    this.what = what;
    if (this.flowing && this.left > 0) return;
    if (!this.next()) throw this.error(`the file ends where ${what} should follow. ${CUT_OFF}`);
  }

  end(): void {
    if (this.flowing || this.left === 0) return;
    throw this.error(
      `${quote(this.words.join(' '))} has too many values for ${this.what}. Check the counts in the header.`,
    );
  }

  word(): string {
    if (this.flowing) this.begin(this.what);
    if (this.left > 0) return this.words[this.used++];
    throw this.error(
      `${quote(this.words.join(' '))} has too few values for ${this.what}. The file is cut off or damaged; export it again.`,
    );
  }

  skip(): void {
    this.word();
  }

  number(): number {
    const word = this.word();
    const value = parseLocalNumber(word);
    if (value !== undefined) return value;
    throw this.error(
      `expected a finite number in ${this.what} but found ${quote(word)}. Mend the line or export the mesh again.`,
    );
  }

  /** Names what the rest of the current line holds, for messages. */
  reading(what: string): this {
    this.what = what;
    return this;
  }

  error(message: string): InputError {
    return lineError(this.file, Math.max(1, this.line), message);
  }

  protected holds(count: number, values: readonly Scalar[]): boolean {
    return count * Math.max(1, values.length) <= this.left + Math.max(0, this.text.length - this.offset + 1) / 2;
  }
}

export class BinaryRecords extends Records {
  littleEndian = true;
  private readonly view: DataView;
  private what = 'the header';

  constructor(
    private readonly bytes: Buffer,
    private readonly file: string,
    public offset: number,
  ) {
    super();
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  begin(what: string): void {
    this.what = what;
  }

  end(): void {}

  skip(type: Scalar): void {
    if (this.offset + WIDTHS[type] > this.bytes.length) throw this.error(`the file ends in ${this.what}. ${CUT_OFF}`);
    this.offset += WIDTHS[type];
  }

  number(type: Scalar): number {
    const at = this.offset;
    this.skip(type);
    const value = this.valueAt(at, type);
    if (Number.isFinite(value)) return value;
    throw this.error(`${this.what} holds ${value}, which is not a finite number. Export the mesh again.`);
  }

  /** The next line of text between blocks of bytes, passing over blank ones; undefined at the end of the file. */
  textLine(): string | undefined {
    while (this.offset < this.bytes.length) {
      const found = this.bytes.indexOf(0x0a, this.offset);
      const stop = found < 0 ? this.bytes.length : found;
      const line = this.bytes.toString('latin1', this.offset, Math.min(stop, this.offset + 1000)).trim();
      this.offset = Math.min(stop + 1, this.bytes.length);
      if (line) return line;
    }
    return undefined;
  }

  error(message: string): InputError {
    return new InputError(`${this.file}, byte ${this.offset}: ${message}`);
  }

  protected holds(count: number, values: readonly Scalar[]): boolean {
    return (
      count *
        Math.max(
          1,
          values.reduce((sum, type) => sum + WIDTHS[type], 0),
        ) <=
      this.bytes.length - this.offset
    );
  }

  private valueAt(at: number, type: Scalar): number {
    const { view, littleEndian } = this;
    switch (type) {
      case 'int8':
        return view.getInt8(at);
      case 'uint8':
        return view.getUint8(at);
      case 'int16':
        return view.getInt16(at, littleEndian);
      case 'uint16':
        return view.getUint16(at, littleEndian);
      case 'int32':
        return view.getInt32(at, littleEndian);
      case 'uint32':
        return view.getUint32(at, littleEndian);
      case 'uint64':
        return Number(view.getBigUint64(at, littleEndian));
      case 'float32':
        return view.getFloat32(at, littleEndian);
      case 'float64':
        return view.getFloat64(at, littleEndian);
    }
  }
}
