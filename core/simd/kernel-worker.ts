import { workerData } from 'piscina';
import { type CallBatch, takeCall } from './calls.ts';
import { bindKernels } from './kernels.ts';

export interface KernelWorkerData {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  /** Counts the workers started; each takes the next scratch address. */
  readonly started: Int32Array;
  readonly scratches: readonly number[];
}

const { module, memory, started, scratches } = workerData as KernelWorkerData;
const kernels = bindKernels(module, memory);
const scratch = scratches[Atomics.add(started, 0, 1)];

export default function work(batch: CallBatch): void {
  // Learns how far the main thread has grown the memory.
  memory.grow(0);
  while (takeCall(batch, kernels, scratch));
}
