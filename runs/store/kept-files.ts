import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { InputError } from '../../core/errors.ts';
import type { KeptFile } from './schemas.ts';

/** A user's file as the run read it. */
export interface UserFile {
  readonly kept: KeptFile;
  readonly content: Uint8Array;
}

const digest = (content: Uint8Array): string => createHash('sha256').update(content).digest('hex');

function digestOf(path: string): string | undefined {
  try {
    return digest(readFileSync(path));
  } catch {
    return undefined;
  }
}

/** Each copy keeps its name, which tells its format and names a plug-in, in a folder of its own. */
export function readUserFile(name: string, from = name): UserFile {
  const content = readFileSync(from);
  const sha256 = digest(content);
  const copy = `inputs/${sha256.slice(0, 12)}/${basename(name)}`;
  return { kept: { name, path: resolve(from), copy, sha256 }, content };
}

/** Where the file can be read as it was. The original comes first, because a module may import its neighbours. */
export function locateKeptFile(directory: string, file: KeptFile, warn: (message: string) => void): string {
  const original = digestOf(file.path);
  if (original === file.sha256) return file.path;
  const copy = resolve(directory, file.copy);
  if (digestOf(copy) !== file.sha256) {
    throw new InputError(
      `${file.path} ${original ? 'has changed' : 'has gone'} since the run began, and so has its copy ${copy}. ` +
        'Restore either, or start a new run.',
    );
  }
  if (original) warn(`${file.path} has changed since the run began, so the run's own copy is used: ${copy}.`);
  return copy;
}
