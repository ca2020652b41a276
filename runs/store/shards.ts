import { join } from 'node:path';
import { readEvents, type RunFolder } from './folder.ts';
import type { Manifest } from './schemas.ts';

/** The folders of the shards of a run that went to Slurm; none for any other run. */
export const shardDirectories = (directory: string, { slurm }: Manifest): string[] =>
  Array.from({ length: slurm?.shards ?? 0 }, (_, k) => join(directory, 'shards', String(k + 1)));

/** Copies the shards' work into the folder's own log, once each, so that the folder stands without them. */
export function gatherWork(folder: RunFolder, shards: readonly string[]): void {
  if (shards.length === 0) return;
  folder.mend();
  const known = new Set<string>();
  for (const directory of [folder.directory, ...shards]) {
    for (const event of readEvents(directory)) {
      if (event.type !== 'work' || known.has(event.record.id)) continue;
      known.add(event.record.id);
      if (directory !== folder.directory) folder.append(event);
    }
  }
}
