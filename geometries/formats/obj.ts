import type { Face, MeshFile } from '../mesh/mesh.ts';
import { quote } from '../../core/text/quote.ts';
import { decodeText, lineError } from '../text/file.ts';
import { NameLists } from './records/names.ts';
import { TextRecords } from './records/text.ts';

/** The vertex of a corner written `v`, `v/vt`, `v//vn` or `v/vt/vn`. A negative index counts back from the last vertex. */
function readCorner(records: TextRecords, vertexCount: number): number {
  const word = records.word();
  const index = /^[+-]?\d+(\/|$)/.test(word) ? parseInt(word, 10) : NaN;
  if (index > 0) return index - 1;
  if (index < 0 && vertexCount + index >= 0) return vertexCount + index;
  throw records.error(`${quote(word)} names no vertex: an OBJ file numbers them from 1. Export the mesh again.`);
}

/**
 * Joins each line that ends in a backslash to the next, and keeps the count of lines. A comment is not continued, nor
 * is a line that names a file: exporters end both with the path of a Windows folder.
 */
function joinLines(text: string): string {
  if (!text.includes('\\')) return text;
  const lines = text.split('\n');
  for (let k = 0; k < lines.length; k++) {
    if (/^\s*mtllib\s+\S+\\\s*$|#/.test(lines[k])) continue;
    const [first, pieces] = [k, [lines[k].trimEnd()]];
    while (pieces.at(-1)!.endsWith('\\') && k + 1 < lines.length) {
      pieces.push(pieces.pop()!.slice(0, -1), lines[++k].trimEnd());
      lines[k] = '';
    }
    lines[first] = pieces.join(' ');
  }
  return lines.join('\n');
}

/** Groups become parts and objects become pieces. */
export function readObj(bytes: Buffer, file: string): MeshFile {
  const records = new TextRecords(joinLines(decodeText(bytes, file)), file);
  const vertices: number[] = [];
  const faces: Face[] = [];
  const lists = new NameLists(records);
  let labels: Pick<Face, 'parts' | 'object'> = {};
  let highest = { index: -1, line: 0 };
  while (records.next()) {
    const keyword = records.keyword();
    if (keyword === 'v') records.reading('a vertex').point(vertices, 'float64');
    else if (keyword === 'f' || keyword === 'fo') {
      const corners: number[] = [];
      records.reading('a face');
      while (records.left > 0 || corners.length < 3) {
        const index = readCorner(records, vertices.length / 3);
        if (index > highest.index) highest = { index, line: records.line };
        corners.push(index);
      }
      records.limit(corners.length, 'corners');
      records.limit(faces.push({ corners, ...labels }), 'faces');
    } else if (keyword === 'g') {
      labels = {
        ...labels,
        parts: lists.withAll(
          undefined,
          records.words.slice(1).filter((name) => name !== 'default'),
        ),
      };
    } else if (keyword === 'o') {
      labels = { ...labels, object: records.words.slice(1).join(' ') || undefined };
    } else if (keyword === 'surf') {
      throw records.error('this is a free-form surface. Export the shape as a polygon mesh.');
    }
  }
  if (highest.index >= vertices.length / 3) {
    const found = `a face uses vertex ${highest.index + 1}, but the file has ${vertices.length / 3} vertices.`;
    throw lineError(file, highest.line, `${found} Export the mesh again.`);
  }
  return { format: 'OBJ', vertices, faces };
}
