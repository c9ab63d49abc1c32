// The WebAssembly kernels, in AssemblyScript. Addresses are in bytes; ../kernels.ts documents each export.
export { bandApply, bandFactor, bandOuter, stepBackward, stepForward } from './banded';
export { multiplyAdd, transposeAdd } from './elementwise';
export { productAdd } from './product';
export { resampleAdd } from './resample';
export { skewGather, skewSpread } from './skew';
export { smear } from './smear';
export { transmission } from './transmission';
