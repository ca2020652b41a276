import { InputError } from '../errors.ts';
import { bindKernels, compileKernels, type Kernels, SCRATCH_BYTES } from './kernels.ts';

const PAGE = 1 << 16;
/** WebAssembly addresses have 32 bits. */
export const HEAP_LIMIT = 2 ** 32;

/** The heap has no room, although the estimate that chose the work said that it would. */
export class HeapFull extends InputError {}

interface Block {
  start: number;
  end: number;
}

/** This thread's kernels and the shared memory that they work on. */
class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: HEAP_LIMIT / PAGE, shared: true });
  readonly module = compileKernels();
  readonly kernels: Kernels = bindKernels(this.module, this.memory);
  /** Unused blocks in address order. The first page holds the kernels' constants. */
  private readonly gaps: Block[] = [{ start: PAGE, end: HEAP_LIMIT - PAGE }];
  /** Memory from here on has never been used, so it is zero and not yet resident. */
  private untouched = PAGE;
  readonly scratch = this.allocate(SCRATCH_BYTES).start;

  allocate(bytes: number): Block {
    // Kernels may read one lane past an array's end.
    const size = Math.ceil((bytes + 16) / 64) * 64;
    const gap = this.gaps.find(({ start, end }) => end - start >= size);
    if (!gap) {
      throw new HeapFull(
        "This needs more than WebAssembly's 4 GiB of memory: use a larger tolerance or a coarser mesh.",
      );
    }
    const block = { start: gap.start, end: (gap.start += size) };
    const { byteLength } = this.memory.buffer;
    if (block.end > byteLength) {
      this.memory.grow(Math.ceil((Math.min(HEAP_LIMIT, block.end + (32 << 20)) - byteLength) / PAGE));
    }
    const used = Math.min(block.end, this.untouched) - block.start;
    if (used > 0) new Uint8Array(this.memory.buffer, block.start, used).fill(0);
    this.untouched = Math.max(this.untouched, block.end);
    return block;
  }

  release(block: Block): void {
    const index = this.gaps.findIndex(({ start }) => start >= block.end);
    const [before, after] = [this.gaps[index - 1] as Block | undefined, this.gaps[index]];
    if (after.start === block.end && before?.end === block.start) {
      after.start = before.start;
      this.gaps.splice(index - 1, 1);
    } else if (after.start === block.end) after.start = block.start;
    else if (before?.end === block.start) before.end = block.end;
    else this.gaps.splice(index, 0, block);
  }
}

let instance: Heap | undefined;
export const heap = (): Heap => (instance ??= new Heap());

/** Zeroed arrays in the kernels' memory that are released together. An array's `byteOffset` is its address. */
export class Arena {
  bytes = 0;
  private blocks: Block[] = [];

  floats(length: number): Float64Array {
    const start = this.take(8 * length);
    return new Float64Array(heap().memory.buffer, start, length);
  }

  words(length: number): Uint32Array {
    const start = this.take(4 * length);
    return new Uint32Array(heap().memory.buffer, start, length);
  }

  copy(values: ArrayLike<number>): Float64Array {
    const array = this.floats(values.length);
    array.set(values);
    return array;
  }

  release(): void {
    for (const block of this.blocks) heap().release(block);
    this.blocks = [];
    this.bytes = 0;
  }

  private take(bytes: number): number {
    const block = heap().allocate(bytes);
    this.blocks.push(block);
    this.bytes += block.end - block.start;
    return block.start;
  }
}

/** Lends an arena for the length of a call. */
export function withArena<T>(work: (arena: Arena) => T): T {
  const arena = new Arena();
  try {
    return work(arena);
  } finally {
    arena.release();
  }
}

export async function withArenaAsync<T>(work: (arena: Arena) => Promise<T>): Promise<T> {
  const arena = new Arena();
  try {
    return await work(arena);
  } finally {
    arena.release();
  }
}

const abandoned = new FinalizationRegistry<Arena>((arena) => arena.release());

/** An arena that is released once `owner` has been garbage collected. */
export function arenaOf(owner: object): Arena {
  const arena = new Arena();
  abandoned.register(owner, arena);
  return arena;
}
