import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from './errors.ts';

/** The default export of a user's JavaScript or TypeScript module, whatever the package around it declares. */
export async function importUserModule(path: string): Promise<unknown> {
  if (!existsSync(path)) throw new InputError(`Cannot find the module ${path}: check its name and the current folder.`);
  const { createJiti } = await import('jiti');
  try {
    return await createJiti(import.meta.url, { fsCache: false, moduleCache: false }).import(resolve(path), {
      default: true,
    });
  } catch (error) {
    const reason = (error instanceof Error ? error.message : String(error)).replace(/\s+/g, ' ');
    throw new InputError(`The module ${path} failed to load: ${reason}`, { cause: error });
  }
}
