import { InputError } from '../../../core/errors.ts';
import { quote } from '../../../core/text/quote.ts';
import { parseLocalNumber } from '../../text/number.ts';
import { BinaryRecords } from '../records/binary.ts';
import { LIMITS, pastLimit } from '../records/limits.ts';
import { CUT_OFF, type Scalar, WIDTHS } from '../records/records.ts';
import { base64Source, DECOMPRESSORS, rawSource, type Source } from './blocks.ts';
import type { VtkDocument, XmlNode } from './document.ts';

/** Decodes the DataArrays of a file. Each is asked for with its length, which is checked before anything is expanded. */
export class DataArrays {
  private bytesRead = 0;
  private name = '';

  constructor(
    private readonly document: VtkDocument,
    private readonly file: string,
  ) {}

  read({ attributes, text }: XmlNode, count: number): Float64Array {
    const { Name = 'Points', format, type = '' } = attributes;
    this.name = Name;
    if (count === 0) return new Float64Array();
    if (format === 'ascii') return this.fromText(text, count);
    const scalar = this.scalar(type);
    const source = this.source(attributes, text);
    return this.numbers(this.payload(source, count * WIDTHS[scalar]), scalar, count);
  }

  private error(message: string): InputError {
    return new InputError(`${this.file}, array ${quote(this.name)}: ${message}`);
  }

  private scalar(name: string): Scalar {
    if (Object.hasOwn(WIDTHS, name.toLowerCase())) return name.toLowerCase() as Scalar;
    throw this.error(`${quote(name)} is not a VTK type of number. Export the mesh again.`);
  }

  private fromText(text: string, count: number): Float64Array {
    const words = text.trim().split(/\s+/, count + 1);
    if (words.length !== count) throw this.error(`it does not hold the ${count} values that it should. ${CUT_OFF}`);
    return Float64Array.from(words, (word) => {
      const value = parseLocalNumber(word);
      if (value !== undefined) return value;
      throw this.error(`expected a finite number but found ${quote(word)}. Export the mesh again.`);
    });
  }

  private source({ format = '', offset = '' }: XmlNode['attributes'], text: string): Source {
    const { appended } = this.document;
    if (format === 'binary') return base64Source(Buffer.from(text.replace(/\s+/g, ''), 'latin1'), 0);
    if (format !== 'appended') throw this.error(`${quote(format)} is not a format of VTK. Export the mesh again.`);
    if (!appended || !/^\s*\d+\s*$/.test(offset)) throw this.error(`its appended data is missing. ${CUT_OFF}`);
    return (appended.isRaw ? rawSource : base64Source)(appended.bytes, Number(offset));
  }

  private numbers(bytes: Buffer, type: Scalar, count: number): Float64Array {
    if (bytes.length < count * WIDTHS[type]) throw this.error(`the file ends inside it. ${CUT_OFF}`);
    const records = new BinaryRecords(bytes, `${this.file}, array ${quote(this.name)}`, 0);
    records.littleEndian = this.document.root.attributes.byte_order !== 'BigEndian';
    records.begin('the array');
    const values = new Float64Array(count);
    for (let k = 0; k < count; k++) values[k] = records.number(type);
    return values;
  }

  /** Plain data follows its size. Compressed data follows the count of blocks, their size, the last one's, and each one's packed size. */
  private payload(source: Source, size: number): Buffer {
    const { compressor, header_type: headerType = 'UInt32' } = this.document.root.attributes;
    const word = headerType === 'UInt64' ? 'uint64' : 'uint32';
    const header = (count: number): Float64Array => this.numbers(source(count * WIDTHS[word]), word, count);
    const check = (claimed: number): void => {
      if ((this.bytesRead += claimed) > LIMITS.megabytes * 1e6) throw this.error(pastLimit('megabytes'));
      if (claimed !== size) throw this.error(`it claims ${claimed} bytes but should have ${size}. ${CUT_OFF}`);
    };
    if (!compressor) {
      check(header(1)[0]);
      return source(size);
    }
    const expand = DECOMPRESSORS.get(compressor);
    if (!expand) throw this.error(`${quote(compressor)} is not read. Save the file with ZLib, LZ4 or no compression.`);
    const [blocks, full, last] = header(3);
    check((blocks - 1) * full + (last || full));
    if (full === 0 || last > full) throw this.error(`its blocks have no valid size. ${CUT_OFF}`);
    const expanded = Array.from(header(blocks), (packed, k) => {
      const wanted = Math.min(full, size - k * full);
      const block = expand(source(packed), wanted);
      if (block?.length === wanted) return block;
      throw this.error(`block ${k + 1} does not expand to the ${wanted} bytes that it claims. ${CUT_OFF}`);
    });
    return Buffer.concat(expanded);
  }
}
