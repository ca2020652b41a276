import { join } from 'node:path';
import { counted } from '../../core/text/counted.ts';
import { shellLine } from '../slurm/shell.ts';
import type { AnyResult } from './dispatch.ts';
import { compareSummary } from './summaries/compare.ts';
import { greenSummary, mapSummary } from './summaries/green.ts';
import { inspectSummary } from './summaries/inspect.ts';
import { energySummary, optimizeSummary } from './summaries/placement.ts';
import { simulateSummary } from './summaries/simulate.ts';
import { solveSummary } from './summaries/solve.ts';
import { studySummary } from './summaries/study.ts';
import { nearby } from './text.ts';

function sections(result: AnyResult): string[] {
  switch (result.command) {
    case 'optimize':
      return optimizeSummary(result);
    case 'study':
      return studySummary(result);
    case 'compare':
      return compareSummary(result);
    case 'energy':
      return energySummary(result);
    case 'solve':
      return solveSummary(result);
    case 'green':
      return greenSummary(result);
    case 'map':
      return mapSummary(result);
    case 'inspect':
      return inspectSummary(result);
    case 'simulate':
      return simulateSummary(result);
    case 'report':
      return [result.files.map(nearby).join('\n')];
    case 'shard':
      return [
        `Shard ${result.shard.index}/${result.shard.count} is done. Join all the shards' folders with \`narrowcap merge\`.`,
      ];
    case 'slurm':
      return [
        `Submitted ${counted(result.shards, 'shard')} as job array ${result.arrayJob}, and merge job ${result.mergeJob} behind it.\n` +
          `To see the result, or which shards are unfinished: ${shellLine('narrowcap', 'merge', nearby(result.directory))}`,
      ];
  }
}

const HIGHLIGHTS: Partial<Record<AnyResult['command'], readonly string[]>> = {
  optimize: ['points.csv', 'report.html'],
  study: ['study.csv', 'report.html'],
  compare: ['compare.csv', 'report.html'],
  map: ['map.csv', 'report.html'],
};

/** A result for a person to read. */
export function summarize(result: AnyResult): string {
  const { directory, command } = result;
  if (!directory || command === 'report') return sections(result).join('\n\n');
  const paths = (HIGHLIGHTS[command] ?? []).map((name) => `\n  ${nearby(join(directory, name))}`);
  return [...sections(result), `Saved in ${nearby(directory)}${paths.join('')}`].join('\n\n');
}
