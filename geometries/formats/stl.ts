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
  const count = records.limit(claimed === 0 && Number.isInteger(room) ? room : claimed, 'faces');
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

/** Passes over a solid's name, which ends with its line or where a facet starts. */
function readName(records: TextRecords): string | undefined {
  const { words } = records;
  const first = records.used;
  const endsName = (k: number): boolean => /^(facet normal|endsolid\b)/i.test(`${words[k]} ${words[k + 1]}`);
  while (records.left > 0 && !endsName(records.used)) records.used++;
  return words.slice(first, records.used).join(' ') || undefined;
}

/** Where another solid with facets starts on this line, or else the line's end. */
function nextSolid(words: readonly string[], from: number): number {
  for (let k = from, start = -1; k < words.length; k++) {
    if (/^solid$/i.test(words[k])) start = k;
    else if (/^facet$/i.test(words[k]) && start >= 0) return start;
  }
  return words.length;
}

/** Line breaks mean nothing inside a facet. Each named solid is an object. */
function readAscii(text: string, file: string): MeshFile {
  const records = new TextRecords(text, file).reading('a vertex');
  records.flowing = true;
  const vertices: number[] = [];
  const faces: Face[] = [];
  let corners: number[] = [];
  let [open, inNormal] = [false, false];
  let object: string | undefined;
  while (records.left > 0 || records.next()) {
    let word = records.word().toLowerCase();
    if (word === 'end' && records.left > 0) word += records.word().toLowerCase();
    if (word === 'vertex') {
      records.limit(corners.push(vertices.length / 3), 'corners');
      records.point(vertices, 'float64');
      inNormal = false;
    } else if (word === 'endloop') {
      if (corners.length < 3)
        throw records.error(`a facet has ${corners.length} vertices and needs three. Export the mesh again.`);
      records.limit(faces.push({ corners, object }), 'faces');
      corners = [];
    } else if (word === 'facet' || word === 'endfacet' || word.startsWith('endsolid')) {
      if (corners.length > 0) throw records.error('"endloop" is missing before this. Export the mesh again.');
      [open, inNormal] = [!word.startsWith('endsolid'), word === 'facet'];
      // The name after "endsolid" may itself hold the word "solid".
      if (!open) records.used = nextSolid(records.words, records.used);
    } else if (word.startsWith('solid')) [open, object] = [true, readName(records)];
    else if (word === 'color' || !open) records.used = records.words.length;
    else if (!inNormal && vertices.length > 0) {
      throw records.error(
        `${quote(word)} is not part of an STL facet. The file is cut off or damaged; export it again.`,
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
