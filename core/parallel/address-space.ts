import { readFileSync } from 'node:fs';

/** WebAssembly addresses have 32 bits. */
export const HEAP_LIMIT = 2 ** 32;
/** Makes Node check WebAssembly's addresses in code, which is slower than its guard regions but reserves nothing. */
export const NO_GUARDS = '--disable-wasm-trap-handler';

/** What V8 reserves for each WebAssembly memory, with its guard regions. */
const GUARDED_HEAP = 10 * 2 ** 30;
/** Node reserves about 1.1 GB at its start; the rest is for JavaScript's objects and arrays. */
const MAIN_THREAD = 2.2e9;
/** Stack, compiled code, objects and the C library's arena of one more thread. */
const THREAD = 0.16e9;
/** A searching worker's heap holds a surrogate and a few Hessians: the least that serves the largest search. */
const WORKER_HEAP = 0.4e9;
/** V8's default is 128 MB for each thread, of which a few are used. */
const SMALL_CODE_MEGABYTES = 32;

/** How a limit on address space (`ulimit -v`) is shared out. All sizes are reserved bytes, not resident ones. */
export interface AddressSpace {
  /** The most workers that fit, the calling thread included. */
  readonly workers: number;
  readonly mainHeap: number;
  readonly workerHeap: number;
  readonly codeMegabytes?: number;
}

export function shareAddressSpace(limit: number, guarded: boolean): AddressSpace {
  const whole = { mainHeap: HEAP_LIMIT, workerHeap: HEAP_LIMIT };
  if (limit === Infinity) return { ...whole, workers: Infinity };
  const room = Math.max(0, limit - MAIN_THREAD);
  const mainHeap = Math.min(HEAP_LIMIT, Math.max(WORKER_HEAP, room / 2));
  // Each further worker is two threads: one in the solver's pool and one in the search's.
  const workers = guarded
    ? Math.floor(room / (GUARDED_HEAP + 2 * THREAD))
    : 1 + Math.floor(Math.max(0, room - mainHeap) / (WORKER_HEAP + 2 * THREAD));
  return { ...(guarded ? whole : { mainHeap, workerHeap: WORKER_HEAP }), workers, codeMegabytes: SMALL_CODE_MEGABYTES };
}

/** Bytes. Only Linux enforces such a limit. */
export function addressLimit(): number {
  try {
    return Number(/^Max address space\s+(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

export const hasGuards = (): boolean => ![...process.execArgv, process.env.NODE_OPTIONS].join().includes(NO_GUARDS);

let own: AddressSpace | undefined;
export const addressSpace = (): AddressSpace => (own ??= shareAddressSpace(addressLimit(), hasGuards()));

/** The most that this thread's heap may reserve. A pool tells its threads, which cannot see Node's flags. */
export const heapReserve = (): number => Number(process.env.NARROWCAP_WORKER_HEAP ?? addressSpace().mainHeap);
