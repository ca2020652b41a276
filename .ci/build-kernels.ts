import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** Compiles the SIMD kernels against a shared memory that the caller supplies, with no runtime of their own. */
export async function buildKernels(assets: string): Promise<void> {
  await promisify(execFile)(process.execPath, [
    createRequire(import.meta.url).resolve('assemblyscript/bin/asc.js'),
    'core/simd/assembly/index.ts',
    ...['--outFile', join(assets, 'kernels.wasm'), '--runtime', 'stub', '--enable', 'simd,threads', '--use', 'abort='],
    ...['--importMemory', '--sharedMemory', '--noExportMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
    // The extra pass inlines the one-line lane functions, which the engine would otherwise call. Names stay for profiles.
    ...['-O3', '--noAssert', '--debug', '--runPasses', 'inlining-optimizing'],
  ]);
}
