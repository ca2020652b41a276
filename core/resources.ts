/** Keeps factorisations between runs. A damaged or missing entry reads as undefined; a failed write is ignored. */
export interface SetupStore {
  /** @param key Hexadecimal digest of the geometry, the resolution and the method. */
  read(key: string): Promise<Uint8Array | undefined>;
  /** Fills `parts` from an entry of just their length, with no copy between. If there is none, they are left zero. */
  readInto(key: string, parts: readonly Uint8Array[]): Promise<boolean>;
  /** Stores the concatenation of `parts`. */
  write(key: string, parts: readonly Uint8Array[]): Promise<void>;
}

/** What a solve may use. Only a tight memory limit can change a result, by ruling out a method or a resolution. */
export interface Resources {
  /** Threads, the calling one included. Default: every core that the process may use. */
  readonly workers?: number;
  /** Bytes for the solver's set-ups. `allot` derives it from a limit on the whole process, or from the machine. */
  readonly maxMemory?: number;
  /** Bytes for all the other threads together. */
  readonly workerMemory?: number;
  readonly store?: SetupStore;
  /** Aborting rejects the work under way with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Told of each long step, in a few words, with the seconds that it should take if they can be foreseen. */
  readonly onProgress?: (step: string, seconds?: number) => void;
}
