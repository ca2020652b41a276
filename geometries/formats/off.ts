import type { Face, MeshFile } from '../mesh/mesh.ts';
import { quote } from '../../core/text/quote.ts';
import { decodeText } from '../text/file.ts';
import { TextRecords } from './records/text.ts';

/** Leaves the reader at the counts. They may share the keyword's line, and the keyword may be missing. */
function findCounts(records: TextRecords): void {
  for (;;) {
    records.begin('the line "OFF" with the counts of vertices and faces');
    const line = records.words.join(' ');
    if (/^\d+ \d+( \d+)?$/.test(line)) return;
    const header = /^(?:ST)?C?N?(4?n?)OFF(?=$|[ \d])\s*(.*)/.exec(
      line.replace(/^(c?n?)off/i, (word) => word.toUpperCase()),
    );
    if (!header) continue;
    if (header[1] || /^binary/i.test(header[2])) {
      throw records.error(
        `${quote(line)} is not a three-dimensional OFF file in text. Export it as plain OFF or as PLY.`,
      );
    }
    if (/^\d+ \d+/.test(header[2])) {
      records.words = header[2].split(' ');
      return;
    }
  }
}

/** Colours and normals after a vertex or a face are passed over. */
export function readOff(bytes: Buffer, file: string): MeshFile {
  const records = new TextRecords(decodeText(bytes, file), file);
  findCounts(records);
  const vertexCount = records.claim(records.whole('uint32'), ['float64', 'float64', 'float64'], 'vertices');
  const faceCount = records.claim(records.whole('uint32'), ['uint32', 'uint32', 'uint32', 'uint32'], 'faces');
  const vertices: number[] = [];
  const faces: Face[] = [];
  for (let k = 0; k < vertexCount; k++) {
    records.begin(`vertex ${k + 1} of ${vertexCount}`);
    records.point(vertices, 'float64');
  }
  for (let k = 0; k < faceCount; k++) {
    records.begin(`face ${k + 1} of ${faceCount}`);
    const corners: number[] = [];
    for (let left = records.cornerCount('uint32'); left > 0; left--)
      corners.push(records.vertexIndex('uint32', vertexCount));
    faces.push({ corners });
  }
  if (records.next() && records.left > 3 && /^\d+$/.test(records.words[0])) {
    throw records.error(
      `the header claims ${faceCount} faces, but more follow. Mend the count or export the mesh again.`,
    );
  }
  return { format: 'OFF', vertices, faces };
}
