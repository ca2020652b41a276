import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

const SCRIPT = /\.[cm]?[jt]sx?$/;
/** A quoted word that begins as a relative path does, or ends as a file's name does. */
const PATH = /(?<=(['"`]))(?:(?:\.\.?\/|#|file:)[^'"`\n]{1,250}|[^'"`\n]{1,250}\.\w{1,5})(?=\1)/g;

/** Where `specifier` leads from the module at `parent`, if anywhere. */
export type Resolve = (specifier: string, parent: string) => string | undefined;

function realFile(path: string | undefined): string | undefined {
  try {
    return path && statSync(path).isFile() ? realpathSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * A module and every file that it names in a string, directly or through other modules: what it imports, and data that
 * it reads. Installed packages are left out. A file too many only costs a needless reload.
 */
export function filesBehind(entry: string, resolveImport: Resolve, isInstalled: (file: string) => boolean): string[] {
  const files = new Set([realpathSync(entry)]);
  for (const file of files) {
    if (!SCRIPT.test(file)) continue;
    for (const [word] of readFileSync(file, 'utf8').matchAll(PATH)) {
      const found =
        realFile(resolve(dirname(file), word)) ??
        realFile(/^(\.|#|file:)/.test(word) ? resolveImport(word, file) : undefined) ??
        // require() may leave out this ending too.
        realFile(resolve(dirname(file), `${word}.json`)) ??
        realFile(resolve(word));
      if (found && !isInstalled(found)) files.add(found);
    }
  }
  return [...files];
}
