import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const MAIN = fileURLToPath(new URL('../../dist/runs/cli/main.js', import.meta.url));

/** A folder with these files in it, which goes when the test ends. */
export function scratch(files: Record<string, string> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'narrowcap-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

/** Starts the built command, with a cache of its own in `cwd`. */
export function launch(cwd: string, line: string | string[], env: NodeJS.ProcessEnv = {}) {
  const child = spawn(process.execPath, [MAIN, ...(typeof line === 'string' ? line.split(' ') : line)], {
    cwd,
    env: { ...process.env, NARROWCAP_CACHE_DIR: join(cwd, 'cache'), ...env },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = new Promise<typeof output & { status: number | null; signal: string | null }>((resolve) =>
    child.on('close', (status, signal) => resolve({ ...output, status, signal })),
  );
  return { child, ended };
}

export const narrowcap = (...given: Parameters<typeof launch>) => launch(...given).ended;

/** The JSON of a command that must succeed. */
export async function answer(cwd: string, line: string | string[], env?: NodeJS.ProcessEnv) {
  const [command, ...words] = typeof line === 'string' ? line.split(' ') : line;
  const { status, stdout, stderr } = await narrowcap(cwd, [command, '--json', ...words], env);
  if (status !== 0) throw new Error(`Exit status ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** The ids of the work in a run's log, in its order. */
export function loggedWork(directory: string): string[] {
  const path = join(directory, 'events.jsonl');
  const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n').slice(0, -1) : [];
  return lines.flatMap((line) => JSON.parse(line).record?.id ?? []);
}

export async function until(condition: () => boolean) {
  for (const began = Date.now(); !condition(); await sleep(10)) {
    if (Date.now() - began > 120_000) throw new Error(`Gave up waiting for ${condition}`);
  }
}

/** A result without what depends on the clock or on where it was saved. */
export const essence = (result: object) =>
  JSON.parse(JSON.stringify(result, (key, value) => (/seconds|^directory$/i.test(key) ? undefined : value)));
