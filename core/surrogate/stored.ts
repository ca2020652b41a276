import { createHash } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import type { SetupStore } from '../resources.ts';
import { type ExpansionData, shareBlocks } from './expansion.ts';

/**
 * A fitted model from the store, bit for bit, or else from `fit`, whose result is then stored.
 * @param nodes The wall's quadrature nodes, which tell one body from another.
 * @param settings Everything else that the fit depends on.
 */
export async function storedFit<Model extends ExpansionData>(
  store: SetupStore | undefined,
  nodes: Float64Array,
  settings: readonly unknown[],
  fit: () => Promise<Model>,
): Promise<Model> {
  if (!store) return fit();
  const key = createHash('sha256').update(JSON.stringify(settings)).update(nodes.slice()).digest('hex');
  const stored = restore<Model>(await store.read(key));
  if (stored) return stored;
  const model = await fit();
  await store.write(key, [serialize(model)]);
  return model;
}

function restore<Model extends ExpansionData>(bytes?: Uint8Array): Model | undefined {
  try {
    const model = bytes && (deserialize(bytes) as Model);
    return model && { ...model, blocks: shareBlocks(model.blocks.map((data) => ({ data }))) };
  } catch {
    // A later Node wrote it, in a format that this one cannot read.
    return undefined;
  }
}
