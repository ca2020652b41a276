import { InputError } from '../../../core/errors.ts';
import { CUT_OFF, Records, type Scalar, WIDTHS } from './records.ts';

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

  textLine(): string | undefined {
    while (this.offset < this.bytes.length) {
      const found = this.bytes.indexOf(0x0a, this.offset);
      const stop = found < 0 ? this.bytes.length : found;
      const line = this.bytes.toString('utf8', this.offset, Math.min(stop, this.offset + 1000)).trim();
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
      case 'int64':
        return Number(view.getBigInt64(at, littleEndian));
      case 'uint64':
        return Number(view.getBigUint64(at, littleEndian));
      case 'float32':
        return view.getFloat32(at, littleEndian);
      case 'float64':
        return view.getFloat64(at, littleEndian);
    }
  }
}
