import pLimit from 'p-limit';

/** Runs asynchronous calls one after another, for objects whose calls share working memory. */
export const createQueue = (): (<T>(work: () => Promise<T>) => Promise<T>) => pLimit(1);
