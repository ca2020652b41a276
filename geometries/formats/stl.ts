import type { Face, MeshFile } from '../mesh/mesh.ts';
import { quote } from '../../core/text/quote.ts';
import { decodeText, isText } from '../text/file.ts';
import { BinaryRecords } from './records/binary.ts';
import { CUT_OFF, type Scalar } from './records/records.ts';
import { TextRecords } from './records/text.ts';

const HEADER_BYTES = 80;
const FACET: readonly Scalar[] = [...Array<Scalar>(12).fill('float32'), 'uint16'];
const FACET_BYTES = 50;

function readBinary(bytes: Buffer, file: string): MeshFile {
  const records = new BinaryRecords(bytes, file, Math.min(HEADER_BYTES, bytes.length));
  const room = (bytes.length - HEADER_BYTES - 4) / FACET_BYTES;
  const claimed = records.claim(records.whole('uint32'), FACET, 'triangles');
  // Programs that stream their triangles leave the count at zero.
  const count = claimed === 0 && Number.isInteger(room) ? room : claimed;
  if (Number.isInteger(room) && room > count && bytes.subarray(records.offset + FACET_BYTES * count).some(Boolean)) {
    throw records.error(`the header claims ${count} triangles but the file holds ${room}. Export the mesh again.`);
  }
  const vertices: number[] = [];
  const faces: Face[] = [];
  records.begin('a triangle');
  for (let k = 0; k < count; k++) {
    for (let c = 0; c < 3; c++) records.skip('float32');
    for (let c = 0; c < 3; c++) records.point(vertices, 'float32');
    records.skip('uint16');
    faces.push({ corners: [3 * k, 3 * k + 1, 3 * k + 2] });
  }
  return { format: 'binary STL', vertices, faces, unindexed: true };
}

function readAscii(text: string, file: string): MeshFile {
  const records = new TextRecords(text, file).reading('a vertex');
  const vertices: number[] = [];
  const faces: Face[] = [];
  let corners: number[] = [];
  let open = false;
  while (records.next()) {
    const keyword = records.keyword();
    const word = keyword === 'end' ? keyword + (records.words[1] ?? '').toLowerCase() : keyword;
    if (word === 'vertex') {
      corners.push(vertices.length / 3);
      records.point(vertices, 'float64');
      records.end();
    } else if (word === 'endloop') {
      if (corners.length < 3)
        throw records.error(`a facet has ${corners.length} vertices and needs three. Export the mesh again.`);
      faces.push({ corners });
      corners = [];
    } else if (word === 'facet' || word === 'endfacet' || word.startsWith('endsolid')) {
      if (corners.length > 0) throw records.error('"endloop" is missing above this line. Export the mesh again.');
      open = !word.startsWith('endsolid');
    } else if (word.startsWith('solid')) open = true;
    else if (word !== 'outer' && word !== 'color' && open && vertices.length > 0) {
      throw records.error(
        `${quote(records.words.join(' '))} is not part of an STL facet. The file is cut off or damaged; export it again.`,
      );
    }
  }
  if (open) throw records.error(`the file ends without "endsolid". ${CUT_OFF}`);
  return { format: 'ASCII STL', vertices, faces, unindexed: true };
}

/** Binary files often start with "solid" too, so their length and their bytes decide. */
export function readStl(bytes: Buffer, file: string): MeshFile {
  const fits =
    bytes.length >= HEADER_BYTES + 4 &&
    bytes.length === HEADER_BYTES + 4 + FACET_BYTES * bytes.readUInt32LE(HEADER_BYTES);
  return fits || !isText(bytes) ? readBinary(bytes, file) : readAscii(decodeText(bytes, file), file);
}
