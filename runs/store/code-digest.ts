import { createHash, randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { assetPath } from '../../core/assets.ts';

/**
 * A digest of the files' content, which is the same wherever they are installed. If one has changed since `loaded`, what
 * runs may not be what is on disk, so the digest is one that no other process will share.
 */
export function digestOfCode(files: readonly string[], loaded: number): string {
  const hash = createHash('sha256');
  for (const file of files) {
    const content = readFileSync(file);
    hash.update(`${content.length}:`).update(content);
    if (statSync(file).mtimeMs > loaded) hash.update(randomBytes(16));
  }
  return hash.digest('hex');
}

/** The kernels and all of core/, as source or as built, whichever is running. */
export function solverFiles(): string[] {
  const core = fileURLToPath(new URL('../../core', import.meta.url));
  const extension = extname(import.meta.url);
  const names = readdirSync(core, { recursive: true, encoding: 'utf8' }).filter((name) => extname(name) === extension);
  return [assetPath('kernels.wasm'), ...names.sort().map((name) => join(core, name))];
}

let digest: string | undefined;

/** Changes whenever the solver's code does, so that no set-up outlives the code that made it. */
export const solverDigest = (): string => (digest ??= digestOfCode(solverFiles(), performance.timeOrigin));
