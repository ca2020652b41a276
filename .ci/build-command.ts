import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { build, type Plugin } from 'esbuild';

const BUNDLE = 'dist/runs/cli/bundle';
const [MAIN, WORKER] = ['dist/runs/cli/main.js', 'dist/runs/executor/workers/worker.js'];

/** Modules find workers and assets from their own address, so in the bundle each keeps the one that it had. */
const ownAddresses: Plugin = {
  name: 'own-addresses',
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.js$/ }, ({ path }) => {
      if (path.includes('node_modules')) return undefined;
      const address = JSON.stringify(relative(BUNDLE, path).replaceAll('\\', '/'));
      return {
        contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', `new URL(${address}, import.meta.url).href`),
      };
    }),
};

/** The licence of every package that a bundle took code from. */
function licences(inputs: readonly string[]): string {
  const folders = inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
  const files = [...new Set(folders)].flatMap((folder) =>
    readdirSync(folder).flatMap((name) => (/^licen[cs]e/i.test(name) ? join(folder, name) : [])),
  );
  return files
    .map((file) => `${file.split('node_modules').at(-1)?.slice(1)}\n\n${readFileSync(file, 'utf8')}`)
    .join('\n\n');
}

/** Joins the compiled command and its worker into a few files. Loading its hundreds of modules one by one takes a third of a short run. */
export async function buildCommand(): Promise<void> {
  rmSync(BUNDLE, { recursive: true, force: true });
  const { metafile } = await build({
    ...{
      entryPoints: { main: MAIN, worker: WORKER },
      outdir: BUNDLE,
      bundle: true,
      splitting: true,
      format: 'esm',
      platform: 'node',
    },
    // These read files of their own.
    external: ['piscina', 'jiti', 'yargs', 'yargs/*'],
    // CommonJS packages ask for Node's modules by require().
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
    ...{ plugins: [ownAddresses], minifyWhitespace: true, lineLimit: 200, metafile: true, logLevel: 'warning' },
  });
  writeFileSync(join(BUNDLE, 'LICENSES.txt'), licences(Object.keys(metafile.inputs)));
  writeFileSync(MAIN, "#!/usr/bin/env node\nimport './bundle/main.js';\n");
  writeFileSync(WORKER, "export { default } from '../../cli/bundle/worker.js';\n");
}
