import type { Kernels, TaskKernel } from './kernels.ts';

/** Calls of one kernel, which any thread may take in turn. Each writes its own output, so the order never matters. */
export interface CallBatch {
  readonly kernel: TaskKernel;
  readonly count: number;
  /** Each call's arguments after the scratch address. */
  readonly table: Float64Array;
  /** Calls taken, and calls finished. */
  readonly counters: Int32Array;
}

export const [TAKEN, FINISHED] = [0, 1];

/** Makes the next call that nobody has taken. False when there is none. */
export function takeCall({ kernel, count, table, counters }: CallBatch, kernels: Kernels, scratch: number): boolean {
  const index = Atomics.add(counters, TAKEN, 1);
  if (index >= count) return false;
  const arity = table.length / count;
  kernels[kernel](scratch, ...table.subarray(index * arity, (index + 1) * arity));
  Atomics.add(counters, FINISHED, 1);
  Atomics.notify(counters, FINISHED);
  return true;
}
