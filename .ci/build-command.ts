import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type Plugin } from 'esbuild';

const [BUNDLE, LOADER] = ['dist/runs/cli/bundle', 'dist/runs/cli/bundle.js'];
const [MAIN, WORKER] = ['dist/runs/cli/main.js', 'dist/runs/executor/workers/worker.js'];
const MAIN_JOB = ['optimize', '--domain', 'ellipsoid', '--traps', '7', '--no-cache'];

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

/** fast-png compresses with fflate, which also serves browsers. Node's zlib takes the same arguments, in a tenth of the time. */
const nativeZlib: Plugin = {
  name: 'native-zlib',
  setup: ({ onResolve, onLoad }) => {
    onResolve({ filter: /^fflate$/ }, ({ path, importer }) =>
      importer.endsWith('png_encoder.js') ? { path, namespace: 'zlib' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'zlib' }, () => ({
      contents: "export { deflateSync as zlibSync } from 'node:zlib';",
    }));
  },
};

/** yargs needs string-width only to lay out help, and loading it compiles Unicode tables. A require() defers that. */
const lateWidths: Plugin = {
  name: 'late-widths',
  setup: ({ onResolve, onLoad }) => {
    onResolve({ filter: /^string-width$/, namespace: 'file' }, ({ kind, resolveDir }) =>
      kind === 'import-statement' ? { path: relative('.', resolveDir), namespace: 'late' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'late' }, ({ path }) => ({
      contents: "export default (...given) => require('string-width').default(...given);",
      resolveDir: path,
    }));
  },
};

/** The licence of every package that a bundle took code from. */
function licences(inputs: readonly string[]): string {
  const folders = inputs.flatMap((input) => /^[^:]*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
  const files = [...new Set(folders)].flatMap((folder) =>
    readdirSync(folder).flatMap((name) => (/^licen[cs]e/i.test(name) ? join(folder, name) : [])),
  );
  return files
    .map((file) => `${file.split('node_modules').at(-1)?.slice(1)}\n\n${readFileSync(file, 'utf8')}`)
    .join('\n\n');
}

/** Runs the main job once, and saves the bytecode of every function that it called. */
function saveBytecode(): void {
  const folder = mkdtempSync(join(tmpdir(), 'narrowcap-build-'));
  const rehearsal = join(folder, 'rehearsal.mjs');
  writeFileSync(
    rehearsal,
    `import { writeFileSync } from 'node:fs';
    import { BYTECODE, openBundle } from ${JSON.stringify(pathToFileURL(LOADER))};
    const { main, script } = openBundle();
    process.on('exit', (status) => status === 0 && writeFileSync(BYTECODE, script.createCachedData()));
    await main();`,
  );
  const { status, stderr } = spawnSync(process.execPath, [rehearsal, ...MAIN_JOB], { cwd: folder, encoding: 'utf8' });
  rmSync(folder, { recursive: true, force: true });
  if (status !== 0) console.warn(`A trial run failed, so the command will start more slowly.\n${stderr}`);
}

/** Joins the compiled command and its worker into one file. Loading its hundreds of modules one by one takes a third of a short run. */
export async function buildCommand(): Promise<void> {
  rmSync(BUNDLE, { recursive: true, force: true });
  const { metafile } = await build({
    stdin: {
      contents: `export const main = () => import('./${MAIN}'), worker = () => import('./${WORKER}');`,
      resolveDir: '.',
    },
    ...{ outfile: join(BUNDLE, 'command.js'), bundle: true, format: 'iife', globalName: 'entries', platform: 'node' },
    banner: { js: '(function (require, address) {"use strict";' },
    footer: { js: 'return entries; })' },
    define: { 'import.meta.url': 'address' },
    // A script that is loaded from bytecode cannot call import().
    supported: { 'dynamic-import': false },
    // These read files of their own.
    external: ['piscina', 'jiti'],
    // Node's own entry to rxjs is CommonJS, of which nothing can be left out.
    alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
    plugins: [ownAddresses, nativeZlib, lateWidths],
    ...{ minifyWhitespace: true, lineLimit: 200, metafile: true, logLevel: 'warning' },
  });
  writeFileSync(join(BUNDLE, 'LICENSES.txt'), licences(Object.keys(metafile.inputs)));
  writeFileSync(MAIN, "#!/usr/bin/env node\nimport { openBundle } from './bundle.js';\nvoid openBundle().main();\n");
  writeFileSync(
    WORKER,
    "import { openBundle } from '../../cli/bundle.js';\nexport default (await openBundle().worker()).default;\n",
  );
  saveBytecode();
}
