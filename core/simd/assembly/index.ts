export { assembleRows } from './blocks';
export { choleskyBlock, choleskyForward, choleskySolve } from './cholesky';
export { applyCorrections, correctPanel, correctRow } from './corrections';
export { cholesky, luColumns, luSolve, luUpdate } from './factors';
export {
  addChargeRow,
  addSum,
  chargeCurvature,
  chargeField,
  chargeGradientRows,
  layerField,
  solidGradientRows,
  solidRow,
} from './laplace';
export { addKeptRow, keptField } from './kept-rows';
export { multiplyFewRows } from './few-rows';
export { gatherMultipoles, spreadLocals } from './multipole';
export { addTablePairs } from './pair-table';
export { addBallPairs, addCoulombPairs } from './pairs';
export { axpy, dot, gemm, gemv } from './products';
export { addMultipoleFields, addNodeMoments, addTranslations } from './spheres';
export { symv } from './symmetric';
export { luSolveTransposed, thinProduct } from './transposed';
export { listTrianglePairs, trianglePairs } from './triangle-pairs';
export {
  addHatRows,
  addNearTriangles,
  addTranspose,
  addUnpacked,
  packStrengths,
  subtractPointPairs,
  sumTriangles,
  testTriangles,
} from './triangle-sums';
export { addWallSums, exchangeFluxes } from './wall-charges';
export { integrateSource } from './wall-load';
export { singularJet } from './wall-source';
export { fluxBeside } from './wall-trace';
