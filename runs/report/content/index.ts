import type { SolveFields } from '../../api/fields.ts';
import type { EnergyResult, RunResult } from '../../api/results.ts';
import type { PathsResult } from '../../api/simulate.ts';
import type { SolveResult } from '../../api/solve.ts';
import type { Stage } from '../stage/stage.ts';
import { describeCompare } from './compare.ts';
import { describeMap } from './map.ts';
import type { Report } from './report.ts';
import { describeEnergy, describeOptimize } from './search.ts';
import { describeSimulate } from './simulate.ts';
import { describeSolve } from './solve.ts';
import { describeStudy } from './study.ts';
import { describeSweep } from './sweep.ts';
import { repairsTable } from './tables.ts';

export type Reportable = RunResult | EnergyResult | SolveResult | PathsResult;

/** What a result's pictures are drawn from. */
export interface Sources {
  readonly stage: Stage;
  /** In a sweep over a number, the body at some of its values. */
  readonly stages: ReadonlyMap<number, Stage>;
  readonly fields?: SolveFields;
}

function describeCommand(result: Reportable, { stage, stages, fields }: Sources): Report {
  switch (result.command) {
    case 'optimize':
      return describeOptimize(result, stage);
    case 'energy':
      return describeEnergy(result, stage);
    case 'study':
      return result.inputs.vary ? describeSweep(result, stages) : describeStudy(result, stage);
    case 'compare':
      return describeCompare(result, stage);
    case 'map':
      return describeMap(result, stage);
    case 'simulate':
      return describeSimulate(result, stage);
    case 'solve':
      return describeSolve(result, stage, fields);
  }
}

export function describe(result: Reportable, sources: Sources): Report {
  const report = describeCommand(result, sources);
  return { ...report, tables: [...report.tables, repairsTable(sources.stage.body)] };
}
