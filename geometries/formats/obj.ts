import type { Face, MeshFile } from '../mesh/mesh.ts';
import { quote } from '../../core/text/quote.ts';
import { decodeText, lineError } from '../text/file.ts';
import { TextRecords } from './records/text.ts';

/** The vertex of a corner written `v`, `v/vt`, `v//vn` or `v/vt/vn`. A negative index counts back from the last vertex. */
function readCorner(records: TextRecords, vertexCount: number): number {
  const word = records.word();
  const index = /^[+-]?\d+(\/|$)/.test(word) ? parseInt(word, 10) : NaN;
  if (index > 0) return index - 1;
  if (index < 0 && vertexCount + index >= 0) return vertexCount + index;
  throw records.error(`${quote(word)} names no vertex: an OBJ file numbers them from 1. Export the mesh again.`);
}

export function readObj(bytes: Buffer, file: string): MeshFile {
  const records = new TextRecords(decodeText(bytes, file), file);
  const vertices: number[] = [];
  const faces: Face[] = [];
  let highest = { index: -1, line: 0 };
  while (records.next()) {
    const keyword = records.keyword();
    while ((keyword === 'v' || keyword === 'f') && records.words.at(-1) === '\\') {
      const start = records.words.slice(0, -1);
      records.begin('the rest of the line');
      [records.words, records.used] = [[...start, ...records.words], 1];
    }
    if (keyword === 'v') records.reading('a vertex').point(vertices, 'float64');
    else if (keyword === 'f' || keyword === 'fo') {
      const corners: number[] = [];
      records.reading('a face');
      while (records.left > 0 || corners.length < 3) {
        const index = readCorner(records, vertices.length / 3);
        if (index > highest.index) highest = { index, line: records.line };
        corners.push(index);
      }
      faces.push({ corners });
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
