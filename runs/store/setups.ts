import { createHash } from 'node:crypto';
import { type FileHandle, open, readdir, rename, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { crc32 } from 'node:zlib';
import envPaths from 'env-paths';
import { InputError } from '../../core/errors.ts';
import type { SetupStore } from '../../core/resources.ts';
import { solverDigest } from './code-digest.ts';
import { draftPath, isDraft, makeDirectory } from './disk.ts';

const DEFAULT_GIGABYTES = 2;
const ENTRY = /^[0-9a-f]{40}\.setup/;
/** A draft this old was left by a process that died. */
const ABANDONED_MS = 3_600_000;
/** An entry is its content and then this many bytes of checksum, which leaves the content aligned for doubles. */
const TRAILER = 4;
/** Node reads and sums less than 2 GiB at a time. */
const PIECE = 1 << 26;

export const cacheDirectory = (): string =>
  resolve(process.env.NARROWCAP_CACHE_DIR || envPaths('narrowcap', { suffix: '' }).cache);

function cacheLimit(): number {
  const text = process.env.NARROWCAP_CACHE_GB;
  const gigabytes = Number(text || DEFAULT_GIGABYTES);
  if (!(gigabytes >= 0)) throw new InputError(`NARROWCAP_CACHE_GB is "${text}". Set it to a number of gigabytes.`);
  return 1e9 * gigabytes;
}

const lengthOf = (parts: readonly Uint8Array[]): number => parts.reduce((sum, part) => sum + part.length, 0);

/** Covers the entry's name too, so that one entry cannot pass for another. */
function checksum(name: string, parts: readonly Uint8Array[]): number {
  let sum = crc32(name);
  for (const part of parts) {
    for (let at = 0; at < part.length; at += PIECE) sum = crc32(part.subarray(at, at + PIECE), sum);
  }
  return sum;
}

/** Reads on from where the file stands. */
async function fill(file: FileHandle, bytes: Uint8Array): Promise<void> {
  for (let at = 0, size = 1; at < bytes.length && size > 0; at += size) {
    size = (await file.read(bytes, at, Math.min(PIECE, bytes.length - at), null)).bytesRead;
  }
}

/** Reads an entry into the parts that `partsFor` gives for its length. Undefined unless it is whole and fills them. */
async function readEntry(
  path: string,
  partsFor: (length: number) => readonly Uint8Array[],
): Promise<readonly Uint8Array[] | undefined> {
  const file = await open(path).catch(() => undefined);
  if (!file) return undefined;
  let parts: readonly Uint8Array[] = [];
  try {
    const length = (await file.stat()).size - TRAILER;
    const trailer = Buffer.alloc(TRAILER);
    parts = partsFor(length);
    if (lengthOf(parts) !== length) return undefined;
    for (const part of [...parts, trailer]) await fill(file, part);
    if (trailer.readUInt32BE() === checksum(basename(path), parts)) {
      await utimes(path, new Date(), new Date()).catch(() => undefined);
      return parts;
    }
  } catch {
    // An entry that cannot be read only costs time.
  } finally {
    await file.close();
  }
  for (const part of parts) part.fill(0);
  return undefined;
}

/** Removes the entries that were used longest ago until the rest fit in `room` bytes. Other files are left alone. */
async function evict(directory: string, room: number): Promise<void> {
  const entries: { path: string; size: number; used: number }[] = [];
  for (const name of (await readdir(directory)).filter((name) => ENTRY.test(name))) {
    const path = join(directory, name);
    const found = await stat(path).catch(() => undefined);
    if (!found) continue;
    if (!isDraft(name)) entries.push({ path, size: found.size, used: found.mtimeMs });
    else if (Date.now() - found.mtimeMs > ABANDONED_MS) await rm(path, { force: true });
  }
  let total = 0;
  for (const { path, size } of entries.sort((a, b) => b.used - a.used)) {
    total += size;
    if (total > room) await rm(path, { force: true });
  }
}

/** Solver set-ups on disk. Entries appear by renaming, so any number of processes and programs may share the folder. */
export function openSetupStore(directory: string, limit = cacheLimit(), code = solverDigest): SetupStore {
  const nameOf = (key: string): string =>
    `${createHash('sha256').update(`${code()}/${key}`).digest('hex').slice(0, 40)}.setup`;
  return {
    read: async (key) => (await readEntry(join(directory, nameOf(key)), (length) => [new Uint8Array(length)]))?.[0],

    readInto: async (key, parts) => (await readEntry(join(directory, nameOf(key)), () => parts)) !== undefined,

    async write(key, parts) {
      const size = lengthOf(parts) + TRAILER;
      if (size > limit) return;
      const name = nameOf(key);
      const draft = draftPath(join(directory, name));
      const trailer = Buffer.alloc(TRAILER);
      trailer.writeUInt32BE(checksum(name, parts));
      try {
        makeDirectory(directory);
        await evict(directory, limit - size);
        await writeFile(draft, [...parts, trailer]);
        await rename(draft, join(directory, name));
      } catch {
        // A cache that cannot be written only costs time.
        await rm(draft, { force: true }).catch(() => undefined);
      }
    },
  };
}
