// The WebAssembly kernels, in AssemblyScript. Addresses are in bytes; ../kernels.ts documents each export.
export { bandApply, bandApplyBack, bandAssemble, bandOuter, bandSolve, stepBackward, stepForward } from './banded';
export { bendBack, bendForward } from './bend';
export { convolve } from './convolution';
export { combine, multiply, multiplyAdd, transposeAdd } from './elementwise';
export { exponential } from './exponential';
export { mix, mixBack } from './mix';
export { productAdd, vectorProductAdd } from './product';
export { raggedOuter, raggedProduct, raggedTransposed } from './ragged';
export { resampleAdd } from './resample';
export { activate, activateBack, adamStep, singleAdd, singleProduct, singleTranspose } from './single';
export { sixteenthPower, sixteenthRoot } from './sixteenth';
export { skewGather, skewSpread } from './skew';
export { skewMatrix, skewMoments } from './skew-columns';
export { smear } from './smear';
export { leak, transmission } from './transmission';
export { bandFactor } from './twisted';
