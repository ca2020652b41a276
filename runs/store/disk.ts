import { randomBytes } from 'node:crypto';
import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import type { ZodType } from 'zod';
import { InputError } from '../../core/errors.ts';

const FULL = 'Free some space, then repeat the command or, if the run had begun, finish it with `narrowcap resume`.';
const ELSEWHERE = 'Choose another folder with --out.';
const DENIED = [
  'permission was denied',
  'Change its permissions, close any program that holds it, or choose another folder with --out.',
] as const;
const IN_THE_WAY = ['a file stands where a folder is needed', ELSEWHERE] as const;

/** Cause and cure of each system error that a user can mend. */
const FAULTS: Readonly<Record<string, readonly [string, string] | undefined>> = {
  ENOSPC: ['the disk is full', FULL],
  EDQUOT: ['the disk quota is used up', FULL],
  EFBIG: ['a file has reached the size limit', FULL],
  EACCES: DENIED,
  EPERM: DENIED,
  EROFS: ['the file system is read-only', ELSEWHERE],
  ENOTDIR: IN_THE_WAY,
  EEXIST: IN_THE_WAY,
  EISDIR: ['a folder stands where a file is needed', ELSEWHERE],
  ENOENT: ['the folder is gone or cannot be made', ELSEWHERE],
  ENAMETOOLONG: ['the name is too long', ELSEWHERE],
  EINVAL: ['the file system does not allow that name', ELSEWHERE],
  EBUSY: ['another program holds it open', 'Close that program, then finish the run with `narrowcap resume`.'],
  ELOOP: ['its symbolic links form a loop', ELSEWHERE],
  ESTALE: ['the file server lost track of it', 'Finish the run with `narrowcap resume`.'],
  EIO: ['the disk reported an error', ELSEWHERE],
};

export const errorCode = (error: unknown): string => (error as NodeJS.ErrnoException | undefined)?.code ?? '';

/** An `InputError` for a full disk, an unwritable folder and the like; any other error as it is. */
export function explainWriteError(path: string, error: unknown): unknown {
  const fault = FAULTS[errorCode(error)];
  return fault ? new InputError(`Cannot write to ${path}: ${fault[0]}. ${fault[1]}`, { cause: error }) : error;
}

export function writing<T>(path: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    throw explainWriteError(path, error);
  }
}

/** Makes a folder and its parents, and says whether it is new. Node's own `recursive` never returns under /proc. */
export function makeDirectory(path: string): boolean {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return false;
  if (dirname(path) !== path) makeDirectory(dirname(path));
  try {
    mkdirSync(path);
    return true;
  } catch (error) {
    // Another process may have made it just now.
    if (errorCode(error) === 'EEXIST' && statSync(path).isDirectory()) return false;
    throw error;
  }
}

export const draftPath = (path: string): string => `${path}.${randomBytes(6).toString('hex')}.tmp`;
export const isDraft = (name: string): boolean => /\.[0-9a-f]{12}\.tmp$/.test(name);

/** Windows refuses to replace or remove a file while a virus scanner, an indexer or a reader holds it open. */
const HELD_OPEN = ['EPERM', 'EACCES', 'EBUSY'];
/** Milliseconds between attempts. A scanner lets go within about two seconds. */
const PAUSES = [10, 30, 100, 300, 600, 1000];

/** Renames or removes a file, on Windows waiting a little for others to let go of it. */
export function whenReleased(change: () => void): void {
  for (const pause of process.platform === 'win32' ? PAUSES : []) {
    try {
      return change();
    } catch (error) {
      if (!HELD_OPEN.includes(errorCode(error))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  change();
}

function flush(file: number): void {
  try {
    fsyncSync(file);
  } catch (error) {
    // Some network shares cannot.
    if (!['EINVAL', 'ENOTSUP'].includes(errorCode(error))) throw error;
  }
}

/**
 * A reader sees the old file or the new one, whenever the process dies. write-file-atomic will not do: it ignores a short
 * write, so a full disk puts a cut file in place, and its drafts cannot be told from a user's result.json.20250101.
 */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const draft = draftPath(path);
  writing(path, () => {
    makeDirectory(dirname(path));
    const file = openSync(draft, 'wx');
    try {
      try {
        writeFileSync(file, content);
        flush(file);
      } finally {
        closeSync(file);
      }
      whenReleased(() => renameSync(draft, path));
    } finally {
      whenReleased(() => rmSync(draft, { force: true }));
    }
  });
}

/** Indented, but with each list of numbers on one line. A line break cannot occur inside a JSON string. */
export const formatJson = (value: unknown): string =>
  `${JSON.stringify(value, null, 2).replace(/\[\n[-+\d.e,\s]+\]/g, (list) => list.replace(/\s+/g, '').replaceAll(',', ', '))}\n`;

/** The checked content of one of a run's JSON files, or undefined if there is no such file. */
export function readJson<T>(path: string, schema: ZodType<T>, newestFormat: number): T | undefined {
  const refuse = (cause: string): InputError =>
    new InputError(`Cannot read ${path}: ${cause}. Restore the file, or repeat the run in a new folder.`);
  let content: unknown;
  try {
    content = JSON.parse(readFileSync(path, 'utf8'));
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(errorCode(error))) return undefined;
    throw refuse(error instanceof SyntaxError ? 'it is not valid JSON' : (error as Error).message);
  }
  const format = (content as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof format === 'number' && format > newestFormat) {
    throw new InputError(`${path} has format version ${format}, newer than ${newestFormat}. Update narrowcap.`);
  }
  const parsed = schema.safeParse(content);
  if (parsed.success) return parsed.data;
  throw refuse(`${parsed.error.issues[0].path.join('.') || 'its content'} is missing or damaged`);
}
