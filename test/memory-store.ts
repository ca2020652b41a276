/** A store of set-ups in memory. `reads` counts those that it has given back. */
export function memoryStore() {
  const entries = new Map();
  const store = {
    reads: 0,
    write: async (key, parts) =>
      void entries.set(
        key,
        parts.map((part) => part.slice()),
      ),
    readInto: async (key, parts) => {
      entries.get(key)?.forEach((part, i) => parts[i].set(part));
      store.reads += Number(entries.has(key));
      return entries.has(key);
    },
  };
  return store;
}
