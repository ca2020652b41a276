import { InputError } from '../errors.ts';
import { addressLimit, hasGuards, heapReserve, NO_GUARDS } from '../parallel/address-space.ts';
import { bindKernels, compileKernels, type Kernels, SCRATCH_BYTES } from './kernels.ts';

const PAGE = 1 << 16;
/** Blocks begin on a cache line, and kernels may read one lane past an array's end. */
const [ALIGNMENT, LANE_BYTES] = [64, 16];
/** Growing is slow and unused pages cost nothing, so the memory grows by this much more than is needed. */
const GROWTH_BYTES = 32 << 20;

/** The heap has no room, although the estimate that chose the work said that it would. */
export class HeapFull extends InputError {}

interface Block {
  start: number;
  end: number;
}

/** V8 may grant less than the maximum without a word, so growing can fail as creating can. */
function reserving<T>(reserve: () => T): T {
  try {
    return reserve();
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    const cure =
      addressLimit() === Infinity
        ? 'Close other programs, or lower --workers.'
        : hasGuards()
          ? `Its address space is limited (ulimit -v): start Node with ${NO_GUARDS}, or put that in NODE_OPTIONS.`
          : 'Raise its limit on address space (ulimit -v), or lower --workers.';
    throw new HeapFull(`The system refused memory to this process. ${cure}`, { cause });
  }
}

/** This thread's kernels and the shared memory that they work on. */
class Heap {
  private readonly pages = Math.floor(heapReserve() / PAGE);
  readonly memory = reserving(() => new WebAssembly.Memory({ initial: 1, maximum: this.pages, shared: true }));
  readonly module = compileKernels();
  readonly kernels: Kernels = bindKernels(this.module, this.memory);
  /** Unused blocks in address order. The first page holds the kernels' constants. */
  private readonly gaps: Block[] = [{ start: PAGE, end: (this.pages - 1) * PAGE }];
  /** Memory from here on has never been used, so it is zero and not yet resident. */
  private untouched = PAGE;
  /** The address up to which each open solver lets the heap be used. */
  private readonly ceilings = new Set<{ readonly address: number }>();
  readonly scratch = this.allocate(SCRATCH_BYTES).start;

  allocate(bytes: number): Block {
    const size = Math.ceil((bytes + LANE_BYTES) / ALIGNMENT) * ALIGNMENT;
    const gap = this.gaps.find(({ start, end }) => end - start >= size);
    if (!gap) {
      const whose = addressLimit() === Infinity ? "WebAssembly's 4 GiB allow" : 'ulimit -v leaves';
      throw new HeapFull(`This needs more memory than ${whose}: use a larger tolerance or a coarser mesh.`);
    }
    const block = { start: gap.start, end: gap.start + size };
    if (block.end > this.untouched && block.end > (this.ceiling() ?? Infinity)) {
      throw new HeapFull(
        'This needs more memory than the limit allows: raise --max-memory, or use a larger tolerance or a coarser mesh.',
      );
    }
    const { byteLength } = this.memory.buffer;
    if (block.end > byteLength) {
      const pages = Math.min(this.pages, Math.ceil((block.end + GROWTH_BYTES) / PAGE));
      reserving(() => this.memory.grow(pages - byteLength / PAGE));
    }
    gap.start = block.end;
    const used = Math.min(block.end, this.untouched) - block.start;
    if (used > 0) new Uint8Array(this.memory.buffer, block.start, used).fill(0);
    this.untouched = Math.max(this.untouched, block.end);
    return block;
  }

  /** Until the function returned is called, no more than `bytes` beyond what is in use now become resident. */
  limit(bytes: number): () => void {
    const inUse = this.gaps.reduce((rest, { start, end }) => rest - (end - start), this.pages * PAGE);
    const ceiling = { address: inUse + bytes };
    this.ceilings.add(ceiling);
    return () => void this.ceilings.delete(ceiling);
  }

  private ceiling(): number | undefined {
    return this.ceilings.size > 0 ? Math.max(...Array.from(this.ceilings, ({ address }) => address)) : undefined;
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
