/** Keeps factorisations between runs. A damaged or missing entry reads as undefined; a failed write is ignored. */
export interface SetupStore {
  /** @param key Hexadecimal digest of the geometry, the resolution and the method. */
  read(key: string): Promise<Uint8Array | undefined>;
  /** Stores the concatenation of `parts`. */
  write(key: string, parts: readonly Uint8Array[]): Promise<void>;
}

/** What a solve may use. Only a tight memory limit can change a result, by ruling out a method or a resolution. */
export interface Resources {
  /** Threads, the calling one included. Default: every core. */
  readonly workers?: number;
  /** Bytes. Default: what the machine and WebAssembly's 4 GiB allow. */
  readonly maxMemory?: number;
  readonly store?: SetupStore;
  /** Aborting rejects the work under way with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Told of each long step, in a few words. */
  readonly onProgress?: (step: string) => void;
}
