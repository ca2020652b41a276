import { InputError } from '../../core/errors.ts';
import type { Face, MeshFile } from '../mesh/mesh.ts';
import { quote } from '../../core/text/quote.ts';
import { decodeText } from '../text/file.ts';
import { TextRecords } from './records/text.ts';

/** Leaves the reader at the counts, and returns the keyword's prefix. They may share its line, and it may be missing. */
function findCounts(records: TextRecords): string {
  let prefix: string | undefined;
  for (;;) {
    records.begin('the line "OFF" with the counts of vertices and faces');
    const line = records.words.join(' ');
    if (/^\d+ \d+( \d+)?$/.test(line) || (prefix !== undefined && /^\d+( |$)/.test(line))) return prefix ?? '';
    const header = /^((?:ST)?C?N?)(4?n?)OFF(?=$|[ \d])\s*(.*)/.exec(
      line.replace(/^(c?n?)off/i, (word) => word.toUpperCase()),
    );
    if (!header) continue;
    if (header[2] || /^binary/i.test(header[3])) {
      throw records.error(
        `${quote(line)} is not a three-dimensional OFF file in text. Export it as plain OFF or as PLY.`,
      );
    }
    prefix = header[1];
    if (/^\d+( |$)/.test(header[3])) {
      records.words = header[3].split(' ');
      return prefix;
    }
  }
}

/** In free format a vertex has these values after its point: a normal, a colour and a place in a texture. */
const extrasOf = (prefix: string): number =>
  3 * Number(prefix.includes('N')) + 4 * Number(prefix.includes('C')) + 2 * Number(prefix.includes('ST'));

function readBody(text: string, file: string, free: boolean): MeshFile {
  const records = new TextRecords(text, file);
  const prefix = findCounts(records);
  records.flowing = free;
  const vertexCount = records.claim(records.whole('uint32'), ['float64', 'float64', 'float64'], 'vertices', 'vertices');
  const faceCount = records.claim(records.whole('uint32'), ['uint32', 'uint32', 'uint32', 'uint32'], 'faces', 'faces');
  if (free || records.left > 0) records.skip();
  if (!free && /^[-+.\d]/.test(records.words[records.used] ?? '')) records.end();
  const vertices: number[] = [];
  const faces: Face[] = [];
  for (let k = 0; k < vertexCount; k++) {
    records.begin(`vertex ${k + 1} of ${vertexCount}`);
    records.point(vertices, 'float64');
    for (let left = free ? extrasOf(prefix) : 0; left > 0; left--) records.skip();
  }
  for (let k = 0; k < faceCount; k++) {
    records.begin(`face ${k + 1} of ${faceCount}`);
    const corners: number[] = [];
    for (let left = records.cornerCount('uint32'); left > 0; left--)
      corners.push(records.vertexIndex('uint32', vertexCount));
    faces.push({ corners });
  }
  // Free format has no other check on the counts, so nothing may be left over.
  if (
    free ? records.left > 0 || records.next() : records.next() && records.left > 3 && /^\d+$/.test(records.words[0])
  ) {
    throw records.error(
      `the header claims ${faceCount} faces, but more follow. Mend the count or export the mesh again.`,
    );
  }
  return { format: 'OFF', vertices, faces };
}

/**
 * A file with a record on each line may put anything after it, such as a colour. If the lines do not fit the counts, the
 * file is read in free format, where they mean nothing; if that fails too, the first fault is the one reported.
 */
export function readOff(bytes: Buffer, file: string): MeshFile {
  const text = decodeText(bytes, file);
  try {
    return readBody(text, file, false);
  } catch (fault) {
    try {
      return readBody(text, file, true);
    } catch (error) {
      throw error instanceof InputError ? fault : error;
    }
  }
}
