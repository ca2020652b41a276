import { existsSync, statSync } from 'node:fs';
import { createRequire, register } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isMainThread, MessageChannel, type MessagePort } from 'node:worker_threads';
import { describeThrown, InputError } from './errors.ts';
import { filesBehind } from './module-graph.ts';

/** Where this program's own code lies. */
const PROGRAM = ['core', 'geometries', 'objectives', 'optimizers', 'runs'].map((folder) =>
  fileURLToPath(new URL(`../${folder}/`, import.meta.url)),
);
const isInstalled = (file: string): boolean =>
  /[\\/]node_modules[\\/]/.test(file) || PROGRAM.some((folder) => file.startsWith(folder));

/** Node never forgets an ES module, but takes an address with another query for another one. This hook adds the query. */
const HOOK = `import { receiveMessageOnPort } from 'node:worker_threads';
  const edits = new Map();
  let port, count = 0;
  export const initialize = (given) => void (port = given);
  export async function resolve(specifier, context, next) {
    for (let got; (got = receiveMessageOnPort(port)); count++) for (const url of got.message) edits.set(url, count);
    const found = await next(specifier, context);
    return edits.has(found.url) ? { ...found, url: found.url + '?edit=' + edits.get(found.url) } : found;
  }`;

let hook: MessagePort | undefined;
/** Each module that this thread has loaded, by the name that the user gave: its files, and how they stood. */
const loaded = new Map<string, { readonly files: readonly string[]; readonly state: string }>();

/** Makes the next import of each file read it afresh. */
function forget(files: readonly string[]): void {
  if (!hook) {
    const { port1, port2 } = new MessageChannel();
    register(`data:text/javascript,${encodeURIComponent(HOOK)}`, { data: port2, transferList: [port2] });
    hook = port1;
  }
  hook.postMessage(files.map((file) => pathToFileURL(file).href));
  for (const file of files) delete createRequire(import.meta.url).cache[file];
}

/** A module that has not changed stays the one instance that the calling program may share. */
function forgetIfEdited(path: string, files: readonly string[]): void {
  const stats = files.map((file) => statSync(file));
  const state = stats.map(({ ino, size, mtimeMs, ctimeMs }) => [ino, size, mtimeMs, ctimeMs]).join();
  const known = loaded.get(path);
  // The calling program, or another module, may have imported a file before it was edited.
  const began = Date.now() - 1000 * process.uptime();
  const mayBeStale = (isMainThread || loaded.size > 0) && stats.some(({ ctimeMs }) => ctimeMs > began);
  if (known ? known.state !== state : mayBeStale) forget(files);
  loaded.set(path, { files, state });
}

/** The fields of a definition that a class may supply through a getter. */
const INHERITED = ['name', 'sites', 'kind', 'energy', 'gradient', 'hessian', 'run'];

const oneLine = (error: unknown): string => describeThrown(error).replace(/\s+/g, ' ');

/** The default export of a user's JavaScript or TypeScript module as it is now, whatever its package declares. */
export async function importUserModule(path: string): Promise<unknown> {
  if (!existsSync(path)) throw new InputError(`Cannot find the module ${path}: check its name and the current folder.`);
  const { createJiti } = await import('jiti');
  const jiti = createJiti(import.meta.url, { fsCache: false, moduleCache: false });
  const resolveImport = (specifier: string, parent: string): string | undefined => {
    const url = jiti.esmResolve(specifier, { parentURL: pathToFileURL(parent), try: true });
    return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
  };
  try {
    forgetIfEdited(path, filesBehind(path, resolveImport, isInstalled));
    const exported = await jiti.import(resolve(path), { default: true });
    // Runs its getters, whose errors would otherwise surface in our code.
    const fields = Object(exported) as Record<string, unknown>;
    for (const key of [...Object.keys(fields), ...INHERITED]) Reflect.get(fields, key);
    return exported;
  } catch (error) {
    throw new InputError(`The module ${path} failed to load: ${oneLine(error)}`, { cause: error });
  }
}

/**
 * For an error that nobody caught, such as one from a timer: the user's fault if its stack leads into their module, or
 * if a module is loaded and the stack does not lead into this program.
 */
export function blameUserModule(error: unknown): InputError | undefined {
  const stack = error instanceof Error ? (error.stack ?? '').replaceAll('\\', '/') : '';
  const mentions = (file: string): boolean =>
    stack.includes(file.replaceAll('\\', '/')) || stack.includes(pathToFileURL(file).href);
  const named = [...loaded].filter(([, { files }]) => files.some(mentions));
  const suspects = named.length > 0 || PROGRAM.some(mentions) ? named : [...loaded];
  if (suspects.length === 0) return undefined;
  return new InputError(
    `The module ${suspects.map(([path]) => path).join(' or ')} stopped the run: ${oneLine(error).replace(/\.$/, '')}. ` +
      'Mend it so that it catches its own errors, also in timers and promises, and leaves the process running.',
    { cause: error },
  );
}
