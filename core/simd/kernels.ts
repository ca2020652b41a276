import { readFileSync } from 'node:fs';
import { assetPath } from '../assets.ts';

/** Exports of core/simd/assembly, where each is documented. Arguments are addresses, counts and numbers. */
export type Kernels = Record<
  | TaskKernel
  | 'addBallPairs'
  | 'addChargeRow'
  | 'addCoulombPairs'
  | 'addKeptRow'
  | 'addNearTriangles'
  | 'addTranspose'
  | 'addUnpacked'
  | 'axpy'
  | 'chargeCurvature'
  | 'chargeField'
  | 'chargeGradientRows'
  | 'cholesky'
  | 'correctRow'
  | 'dot'
  | 'fluxBeside'
  | 'gemv'
  | 'keptField'
  | 'layerField'
  | 'listTrianglePairs'
  | 'multiplyFewRows'
  | 'packStrengths'
  | 'singularJet'
  | 'solidGradientRows'
  | 'solidRow'
  | 'subtractPointPairs'
  | 'symv'
  | 'addTablePairs'
  | 'testTriangles',
  (...numbers: number[]) => number
>;

/** The kernels that a pool can share out. Their first argument is the thread's scratch memory. */
export type TaskKernel =
  | 'addHatRows'
  | 'addMultipoleFields'
  | 'addNodeMoments'
  | 'addSum'
  | 'addTranslations'
  | 'addWallSums'
  | 'applyCorrections'
  | 'assembleRows'
  | 'choleskyBlock'
  | 'choleskyForward'
  | 'choleskySolve'
  | 'correctPanel'
  | 'exchangeFluxes'
  | 'gatherMultipoles'
  | 'gemm'
  | 'integrateSource'
  | 'luColumns'
  | 'luSolve'
  | 'luSolveTransposed'
  | 'luUpdate'
  | 'spreadLocals'
  | 'thinProduct'
  | 'sumTriangles'
  | 'trianglePairs';

/** Each thread's scratch memory; the near quadrature's cells need most of it. */
export const SCRATCH_BYTES = 16 << 20;

export const compileKernels = (): WebAssembly.Module => new WebAssembly.Module(readFileSync(assetPath('kernels.wasm')));

export const bindKernels = (module: WebAssembly.Module, memory: WebAssembly.Memory): Kernels =>
  new WebAssembly.Instance(module, { env: { memory } }).exports as Kernels;
