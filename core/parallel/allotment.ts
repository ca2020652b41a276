import { InputError } from '../errors.ts';
import type { Resources } from '../resources.ts';
import { addressSpace } from './address-space.ts';
import { type Machine, thisMachine } from './machine.ts';

/** The share of the machine's memory that is used by default. The rest is headroom, since to overstep is to be killed. */
const DEFAULT_SHARE = 0.8;
/** Node, this program, a domain and the drawing of a report, as measured. */
const PROCESS_BYTES = 0.15e9;
/** The least that serves a small solve. */
const LEAST_SOLVER_BYTES = 0.03e9;
/** Batches of right-hand sides, which no set-up's cost includes. Small set-ups have small batches. */
const [WORKSPACE_BYTES, WORKSPACE_SHARE] = [0.07e9, 0.5];
/** Each further worker is two threads, one in the solver's pool and one in the search's, as measured. */
const THREAD_BYTES = 0.035e9;
/** What a searching thread is expected to hold beside: its copy of the surrogate, and its Hessians. */
const SEARCH_BYTES = 0.03e9;
const WORKER_BYTES = 2 * THREAD_BYTES + SEARCH_BYTES;
/** Set aside for workers however many there are, so that their number never changes a result. */
const WORKERS_SHARE = 0.3;

export interface Allotment extends Required<Pick<Resources, 'workers' | 'maxMemory' | 'workerMemory'>> {
  /** Says so if there are fewer workers than were asked for. */
  readonly warnings: readonly string[];
}

/** The heap that a solver may use beyond set-ups of `bytes`. */
export const workspaceBeside = (bytes: number): number => Math.min(WORKSPACE_BYTES, WORKSPACE_SHARE * bytes);

/** Shares a limit in bytes on the whole process between the program, the solver and the workers. */
export function allot(
  asked: { readonly workers?: number; readonly maxMemory?: number } = {},
  machine: Machine = thisMachine(),
): Allotment {
  const least = PROCESS_BYTES + LEAST_SOLVER_BYTES;
  if (asked.maxMemory !== undefined && asked.maxMemory < least) {
    throw new InputError(
      `The program needs about ${least / 1e9} GB of memory for the smallest problem, above the limit of ` +
        `${asked.maxMemory / 1e9} GB: raise --max-memory.`,
    );
  }
  const room = (asked.maxMemory ?? Math.max(least, DEFAULT_SHARE * machine.memory)) - PROCESS_BYTES;
  const space = addressSpace();
  const others = Math.floor(Math.max(WORKERS_SHARE * room, room - space.mainHeap) / WORKER_BYTES);
  const heap = room - others * WORKER_BYTES;
  const workers = Math.max(1, Math.min(asked.workers ?? machine.cores, 1 + others, space.workers));
  const cause = workers > others ? 'the memory limit (--max-memory)' : 'the limit on address space (ulimit -v)';
  return {
    workers,
    maxMemory: Math.max(heap - WORKSPACE_BYTES, heap / (1 + WORKSPACE_SHARE)),
    workerMemory: others * WORKER_BYTES,
    warnings:
      workers < (asked.workers ?? 0)
        ? [`Only ${workers} of the ${asked.workers} workers fit in ${cause}. This costs time, and changes no result.`]
        : [],
  };
}

/** How many workers, the calling thread included, may search when each holds `bytes` of its own. */
export function workersHolding(bytes: number, resources: Resources): number {
  const { workers = allot().workers, workerMemory = Infinity } = resources;
  const left = workerMemory - (workers - 1) * THREAD_BYTES;
  return Math.max(1, Math.min(workers, 1 + Math.floor(left / (THREAD_BYTES + bytes))));
}
