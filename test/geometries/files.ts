import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

/** A function that writes a file into a folder that lasts as long as the test file, and returns its path. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'narrowcap-domain-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, content) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}

/** The same text as editors and systems save it. */
export const SAVED_AS = {
  plain: (text) => Buffer.from(text),
  'byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'UTF-16': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'UTF-16, big-endian': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
  'blank lines and indents': (text) => Buffer.from(`\n${text.replaceAll('\n', ' \n\n  ')}`),
  'a comment in Latin-1': (text) => Buffer.from(`# Größe in µm\n${text}`, 'latin1'),
  'no last line break': (text) => Buffer.from(text.trimEnd()),
};
