import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));

/** The parts of D3 that runs/report/figures uses. */
const PLOT = `
  export { scaleLinear, scaleLog } from 'd3-scale';
  export { curveLinear, curveStepAfter, line, symbol, symbolCircle, symbolDiamond2 } from 'd3-shape';`;
const D3 = ['d3-scale', 'd3-shape', 'd3-array', 'd3-color', 'd3-format', 'd3-interpolate', 'd3-path'];

/** The bundled packages' licence files, in full, as a comment. */
function notices(...files: string[]): BuildOptions['banner'] {
  const texts = files.map((file) => `${file}\n\n${readFileSync(join(root, 'node_modules', file), 'utf8')}`);
  // A browser turns CRLF into LF before it checks the script's digest.
  return { js: `/*!\n${texts.join('\n\n').replaceAll('*/', '* /').replaceAll('\r', '')}*/` };
}

/** Bundles the report's viewer, style sheet and plotting library, so that users need not install three.js or D3. */
export async function buildReport(assets: string): Promise<void> {
  const shared: BuildOptions = {
    bundle: true,
    minify: true,
    legalComments: 'none',
    logLevel: 'warning',
    absWorkingDir: root,
  };
  await Promise.all([
    build({
      ...shared,
      entryPoints: ['runs/report/viewer/main.ts'],
      outfile: join(assets, 'viewer.js'),
      format: 'iife',
      target: 'es2022',
      banner: notices('three/LICENSE'),
    }),
    build({ ...shared, entryPoints: ['runs/report/viewer/report.css'], outfile: join(assets, 'report.css') }),
    build({
      ...shared,
      stdin: { contents: PLOT, resolveDir: root },
      outfile: join(assets, 'plot.cjs'),
      format: 'cjs',
      banner: notices(...D3.map((name) => `${name}/LICENSE`)),
    }),
  ]);
}
