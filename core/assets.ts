import { createRequire } from 'node:module';

/** The path of a file that the build writes to dist/assets. */
export const assetPath = (name: string): string => createRequire(import.meta.url).resolve(`#assets/${name}`);
