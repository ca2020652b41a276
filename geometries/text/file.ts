import { readFile } from 'node:fs/promises';
import { InputError } from '../../core/errors.ts';

const READ_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file. Check the name and the folder',
  ENOTDIR: 'there is no such file. Check the name and the folder',
  EISDIR: 'it is a folder. Name a file in it',
  EACCES: 'permission is denied. Make the file readable',
  ERR_FS_FILE_TOO_LARGE: 'it is larger than 2 GB. Use a coarser mesh',
};

/** Below the longest string that Node can hold. */
const MOST_TEXT_BYTES = 500e6;

export async function readBytes(path: string): Promise<Buffer> {
  let bytes: Buffer;
  try {
    bytes = await readFile(path);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot read ${path}: ${READ_FAULTS[code] ?? message}.`);
  }
  if (bytes.length === 0) throw new InputError(`${path} is empty. Save or copy it again.`);
  return bytes;
}

export const lineError = (file: string, line: number, message: string): InputError =>
  new InputError(`${file}, line ${line}: ${message}`);

/** Bytes in a code unit and their order, from the byte-order mark or else from where ASCII text leaves its zeros. */
function codeUnit(bytes: Buffer): { width: number; bigEndian: boolean } {
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') return { width: 4, bigEndian: mark === '0000feff' };
  if (mark.startsWith('fffe') || mark.startsWith('feff')) return { width: 2, bigEndian: mark.startsWith('feff') };
  const head = bytes.subarray(0, 200);
  const [even, odd] = [0, 1].map((parity) => head.filter((byte, k) => k % 2 === parity && byte === 0).length);
  const wide = Math.max(even, odd) > 0.3 * head.length && Math.min(even, odd) <= 0.02 * head.length;
  return { width: wide ? 2 : 1, bigEndian: even > odd };
}

function decode(bytes: Buffer): string {
  const { width, bigEndian } = codeUnit(bytes);
  if (width === 2) return new TextDecoder(bigEndian ? 'utf-16be' : 'utf-16le').decode(bytes);
  if (width === 4) {
    const code = (k: number): number => (bigEndian ? bytes.readUInt32BE(4 * k) : bytes.readUInt32LE(4 * k));
    return Array.from({ length: bytes.length >> 2 }, (_, k) => String.fromCodePoint(Math.min(code(k), 0x10ffff))).join(
      '',
    );
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // A legacy code page. They all agree on digits and signs, so a wrong guess can only touch titles and comments.
    return bytes.toString('latin1');
  }
}

/** The text of a file in UTF-8, -16, -32 or a legacy code page, with `\n` between its lines. */
export function decodeText(bytes: Buffer, file: string): string {
  if (bytes.length > MOST_TEXT_BYTES) throw new InputError(`${file} holds over 500 MB of text. Save it as binary.`);
  const text = decode(bytes)
    .replace(/\r{1,3}\n|[\r\u2028\u2029]/g, '\n')
    .replace(/[\ufeff\u200b]/g, '');
  let end = text.length;
  while (end > 0 && '\0\x1a'.includes(text[end - 1])) end--;
  return text.slice(0, end);
}

/** Whether the start of the file, once decoded, is free of the control characters that binary data holds. */
export function isText(bytes: Buffer): boolean {
  // eslint-disable-next-line no-control-regex
  return !/[\0-\x08]/.test(decode(bytes.subarray(0, 1024)));
}

/** A text file's content, without the fences of a block copied from Markdown. */
export async function readText(path: string): Promise<string> {
  const bytes = await readBytes(path);
  const text = decodeText(bytes, path);
  if (!text.includes('\0') && !text.startsWith('PK\x03\x04')) return text.replace(/^```\w*$/gm, '');
  throw new InputError(`${path} is not a text file. Save it as plain text; from a spreadsheet, choose CSV.`);
}
