import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';

/**
 * Ships optimization-js's one source file, with its licence, so that users do not install the packages it declares
 * and never imports. The wrapper takes a `Math`, through which the adapter seeds the library's random numbers.
 */
export async function buildBaselines(assets: string): Promise<void> {
  const { resolve } = createRequire(import.meta.url);
  const source = await readFile(resolve('optimization-js'), 'utf8');
  const licence = await readFile(resolve('optimization-js/LICENSE'), 'utf8');
  const lines = [
    `/*! optimization-js\n\n${licence}*/`,
    'module.exports = function (Math) {',
    'var module = { exports: {} };',
    source,
    'return module.exports;',
    '};\n',
  ];
  await mkdir(assets, { recursive: true });
  await writeFile(join(assets, 'optimization.cjs'), lines.join('\n'));
}
