import { existsSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { z } from 'zod';
import { InputError } from '../../core/errors.ts';
import { FORMAT_VERSION, type RunResult, type ShardResult } from '../api/results.ts';
import { formatJson, isDraft, makeDirectory, readJson, writeAtomically, writing } from './disk.ts';
import { LEASE_SECONDS, tryLock, type Lock } from './lock.ts';
import { appendLog, mendLog, readLog, type LogEvent } from './log.ts';
import { answerSchema, isAnswer, manifestSchema, resultSchema, type AnswerRequest, type Manifest } from './schemas.ts';

const MANIFEST = 'run.json';
const RESULT = 'result.json';
const LOG = 'events.jsonl';

/** All that a run and its report may write. A folder that holds any of it is not used, whoever put it there. */
export const OWN_NAMES = [
  ...[MANIFEST, RESULT, LOG, 'points.csv', 'points', 'study.csv', 'compare.csv', 'inputs', 'shards', 'slurm'],
  ...['report.html', 'figures', 'body.vtk', 'traps', 'traps.vtk', 'traps.csv', 'map.vtk', 'map.csv', 'repaired.obj'],
  ...[
    'regions.vtk',
    'fields.json',
    'slice.vtk',
    'wall.vtk',
    'flux.vtk',
    'survival.csv',
    'transitions.csv',
    'repaired.msh',
  ],
];

export const findManifest = (directory: string): Manifest | Manifest<AnswerRequest> | undefined =>
  readJson(join(directory, MANIFEST), manifestSchema, FORMAT_VERSION);

export function readAnyManifest(directory: string): Manifest | Manifest<AnswerRequest> {
  const manifest = findManifest(directory);
  if (manifest) return manifest;
  const cause = existsSync(directory) ? `it holds no ${MANIFEST}` : 'it does not exist';
  throw new InputError(
    `${directory} is not a run's folder: ${cause}. Name a folder that optimize, study, compare or map wrote. ` +
      'If the run was killed before it began, repeat its command.',
  );
}

/** The manifest of a run that can be resumed or merged. */
export function readManifest(directory: string): Manifest {
  const manifest = readAnyManifest(directory);
  if (!isAnswer(manifest)) return manifest;
  throw new InputError(
    `${directory} is from ${manifest.command}, which has nothing to resume or merge. Repeat it instead.`,
  );
}

export function readAnswer(directory: string): z.output<typeof answerSchema> | undefined {
  const result = readJson(join(directory, RESULT), answerSchema, FORMAT_VERSION);
  return result && { ...result, directory: resolve(directory) };
}

export function readResult(directory: string): RunResult | ShardResult | undefined {
  const result = readJson(join(directory, RESULT), resultSchema, FORMAT_VERSION);
  return result && { ...result, directory: resolve(directory) };
}

/** The result, unless it is only the best so far. */
export function finishedResult(directory: string): RunResult | ShardResult | undefined {
  const result = readResult(directory);
  return result?.status === 'interrupted' ? undefined : result;
}

export const readEvents = (directory: string): Generator<LogEvent> => readLog(join(directory, LOG));

export function lastEvent(directory: string): LogEvent | undefined {
  let last: LogEvent | undefined;
  for (const event of readEvents(directory)) last = event;
  return last;
}

/** Makes results/LABEL-DATE-TIME, with a number after it if that is taken. */
function makeNewDirectory(label: string): string {
  const local = new Date(Date.now() - 60_000 * new Date().getTimezoneOffset()).toISOString();
  const time = local.slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
  const stem = resolve('results', `${label.replace(/[^\w.]+/g, '-').slice(0, 60)}-${time}`);
  for (let attempt = 1; ; attempt++) {
    const directory = attempt === 1 ? stem : `${stem}-${attempt}`;
    if (writing(directory, () => makeDirectory(directory))) return directory;
  }
}

/** The right to write one run's folder, which one process has at a time. */
export class RunFolder {
  readonly directory: string;
  private readonly lock: Lock;
  private made = false;

  private constructor(directory: string, lock: Lock) {
    this.directory = directory;
    this.lock = lock;
  }

  /** Locks a folder that exists. */
  static async open(path: string): Promise<RunFolder> {
    const directory = resolve(path);
    const outcome = await tryLock(directory);
    if ('lock' in outcome) return new RunFolder(directory, outcome.lock);
    const { pid, host, remote } = outcome.holder;
    throw new InputError(
      `${directory} is in use: process ${pid} on ${host} is writing it. Wait for it to end, or stop it.` +
        (remote ? ` If it has died, its lock lapses within ${LEASE_SECONDS} s.` : ''),
    );
  }

  /** Locks a folder for a new run: `out`, or with `true` a new one under results/ that is named after `label`. */
  static async create(out: string | true, label: string): Promise<RunFolder> {
    const directory = out === true ? makeNewDirectory(label) : resolve(out);
    const made = writing(directory, () => makeDirectory(directory));
    const folder = await RunFolder.open(directory);
    folder.made = made || out === true;
    const taken = OWN_NAMES.find((name) => existsSync(join(directory, name)));
    if (!taken) return folder;
    folder.close();
    throw new InputError(
      taken === MANIFEST
        ? `${directory} already holds a run, which is never overwritten. Choose another --out, or finish that run with \`narrowcap resume\`.`
        : `${directory} already holds ${taken}, which would be overwritten. Choose another --out.`,
    );
  }

  /** Stops a process that was held up for so long that another machine took the run over. */
  private checkLock(): void {
    if (this.lock.held()) return;
    throw new InputError(
      `${this.directory} was removed, moved or taken over by another process, so this one has stopped writing. ` +
        'Finish the run with `narrowcap resume`.',
    );
  }

  write(name: string, content: string | Uint8Array): void {
    this.checkLock();
    writeAtomically(join(this.directory, name), content);
  }

  writeManifest(manifest: Manifest<object>): void {
    this.write(MANIFEST, formatJson(manifest));
  }

  writeResult(result: object): void {
    this.write(RESULT, formatJson(result));
  }

  /** Clears away what a killed process left half written. */
  mend(): void {
    mendLog(join(this.directory, LOG));
    for (const name of readdirSync(this.directory)) {
      if (isDraft(name) && OWN_NAMES.some((own) => name.startsWith(`${own}.`))) rmSync(join(this.directory, name));
    }
  }

  append(event: LogEvent): void {
    this.checkLock();
    appendLog(join(this.directory, LOG), event);
  }

  /** Takes back a run that `create` began and that was refused before any work, so that its folder can be used again. */
  discard(): void {
    if (!this.lock.held()) return;
    for (const name of OWN_NAMES) rmSync(join(this.directory, name), { recursive: true, force: true });
    this.close();
    if (this.made && readdirSync(this.directory).length === 0) rmdirSync(this.directory);
  }

  close(): void {
    this.lock.release();
  }
}
