/** A set-up store in memory, which counts the entries that are read back. */
export function memoryStore() {
  const entries = new Map();
  return {
    reads: 0,
    async write(key, parts) {
      entries.set(
        key,
        parts.map((part) => part.slice()),
      );
    },
    async readInto(key, parts) {
      entries.get(key)?.forEach((part, k) => parts[k].set(part));
      this.reads += Number(entries.has(key));
      return entries.has(key);
    },
  };
}
