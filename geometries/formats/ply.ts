import type { Face, MeshFile } from '../mesh/mesh.ts';
import { quote } from '../../core/text/quote.ts';
import { decodeText } from '../text/file.ts';
import { stripTriangles } from './cells/types.ts';
import { BinaryRecords } from './records/binary.ts';
import { type Records, type Scalar } from './records/records.ts';
import { TextRecords } from './records/text.ts';

interface Property {
  readonly name: string;
  readonly type: Scalar;
  /** Set on a list: the type of its length. */
  readonly lengthType?: Scalar;
}

interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

const OLD_NAMES: Record<string, Scalar> = {
  char: 'int8',
  uchar: 'uint8',
  short: 'int16',
  ushort: 'uint16',
  int: 'int32',
  uint: 'uint32',
  float: 'float32',
  double: 'float64',
};
const TYPES = new Map<string, Scalar>([
  ...Object.entries(OLD_NAMES),
  ...Object.values(OLD_NAMES).map((type) => [type, type] as const),
  ['int64', 'int64'],
  ['uint64', 'uint64'],
]);
const FORMATS = ['ascii', 'binary_little_endian', 'binary_big_endian'];

function readProperty(header: TextRecords): Property {
  const scalar = (word: string): Scalar => {
    const type = TYPES.get(word.toLowerCase());
    if (!type) throw header.error(`${quote(word)} is not a PLY type. Export the mesh again.`);
    return type;
  };
  const first = header.word();
  const lengthType = first.toLowerCase() === 'list' ? scalar(header.word()) : undefined;
  return { lengthType, type: scalar(lengthType ? header.word() : first), name: header.word().toLowerCase() };
}

function readHeader(header: TextRecords): { format: string; elements: Element[] } {
  const elements: Element[] = [];
  let format = '';
  for (;;) {
    header.begin('a PLY header that closes with "end_header"');
    const keyword = header.keyword();
    if (keyword === 'end_header') break;
    if (keyword === 'format') format = header.word().toLowerCase();
    else if (keyword === 'element')
      elements.push({ name: header.word().toLowerCase(), count: header.whole('uint32'), properties: [] });
    else if (keyword === 'property') elements.at(-1)?.properties.push(readProperty(header));
  }
  if (!FORMATS.includes(format)) throw header.error(`the header must name its format: ${FORMATS.join(', ')}.`);
  return { format, elements };
}

function skipProperty(records: Records, { type, lengthType }: Property): void {
  for (let left = lengthType ? records.whole(lengthType) : 1; left > 0; left--) records.skip(type);
}

/** Calls `read` on every property of every record, and passes over those that it declines. */
function readElement(records: Records, element: Element, read: (property: Property, k: number) => boolean): void {
  for (let k = 0; k < element.count; k++) {
    records.begin(`${element.name} ${k + 1} of ${element.count}`);
    for (const property of element.properties) if (!read(property, k)) skipProperty(records, property);
    records.end();
  }
}

/** A list of strips, with −1 between them. */
function readStrips(records: Records, type: Scalar, length: number, vertexCount: number, faces: Face[]): void {
  let strip: number[] = [];
  for (let left = records.claim(length, [type], 'strip indices', 'indices'); left > 0; left--) {
    const index = records.number(type);
    if (index !== -1) strip.push(records.checkedVertex(index, vertexCount));
    if (index !== -1 && left > 1) continue;
    for (const corners of stripTriangles(strip)) records.limit(faces.push({ corners }), 'faces');
    strip = [];
  }
}

function readBody(records: Records, elements: readonly Element[]): Pick<MeshFile, 'vertices' | 'faces'> {
  for (const { count, properties, name } of elements) {
    records.claim(
      count,
      properties.map(({ type, lengthType }) => lengthType ?? type),
      `${name} records`,
      name === 'vertex' ? 'vertices' : name === 'face' ? 'faces' : undefined,
    );
  }
  const vertex = elements.find(({ name }) => name === 'vertex');
  const axes = ['x', 'y', 'z'].map((axis) =>
    vertex?.properties.find(({ name, lengthType }) => name === axis && !lengthType),
  );
  if (!vertex || axes.includes(undefined))
    throw records.error('the header has no vertex element with x, y and z. Export the mesh again.');
  const vertices = new Float64Array(3 * vertex.count);
  const faces: Face[] = [];
  for (const element of elements) {
    readElement(records, element, (property, k) => {
      const { name, type, lengthType } = property;
      if (axes.includes(property)) vertices[3 * k + axes.indexOf(property)] = records.number(type);
      else if (element.name === 'face' && lengthType && /^vertex_ind(ex|ices)$/.test(name)) {
        const corners: number[] = [];
        for (let left = records.cornerCount(lengthType); left > 0; left--)
          corners.push(records.vertexIndex(type, vertex.count));
        faces.push({ corners });
      } else if (element.name === 'tristrips' && lengthType && /^vertex_ind(ex|ices)$/.test(name))
        readStrips(records, type, records.whole(lengthType), vertex.count, faces);
      else return false;
      return true;
    });
  }
  return { vertices, faces };
}

export function readPly(bytes: Buffer, file: string): MeshFile {
  const start = bytes.toString('latin1', 0, 1 << 20);
  const close = /^[ \t]*format\s+binary/im.test(start) ? /^[ \t]*end_header[ \t]*(\r\n|\n|\r)/im.exec(start) : null;
  // A header with bare carriage returns or line feeds may be followed by a data byte that looks like the other.
  const bodyAt = close
    ? close.index + close[0].length - Number(close[1] === '\r\n' && !start.slice(0, close.index).includes('\n'))
    : bytes.length;
  const text = new TextRecords(decodeText(bytes.subarray(0, bodyAt), file), file);
  const { format, elements } = readHeader(text);
  if (format === 'ascii') {
    const body = readBody(text, elements);
    if (text.next())
      throw text.error('there are more records than the header claims. Mend its counts or export the mesh again.');
    return { format: 'ASCII PLY', ...body };
  }
  const binary = new BinaryRecords(bytes, file, bodyAt);
  binary.littleEndian = format === 'binary_little_endian';
  return { format: 'binary PLY', ...readBody(binary, elements) };
}
