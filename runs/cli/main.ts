#!/usr/bin/env node
import { blameUserModule } from '../../core/modules.ts';
import { endWithParent, needsRestart, restartWithoutGuards } from './restart.ts';
import { printable } from './text.ts';

const { stdout, stderr } = process;
const write = stdout.write.bind(stdout);
const print = (text: string): void => void write(text);

/** Exits once the output has drained, even if a user's module has left a timer running. */
function exit(status: number): void {
  if (exiting) return;
  exiting = true;
  process.exitCode = status;
  write('', (error?: NodeJS.ErrnoException | null) => {
    const fault: NodeJS.ErrnoException | null | undefined = stdoutFault ?? error;
    // A reader that has seen enough, such as `head`, is no fault.
    const lost = fault && fault.code !== 'EPIPE';
    const message = lost ? `narrowcap: cannot write to standard output (${fault.message}). Send it elsewhere.\n` : '';
    stderr.write(message, () => process.exit(lost ? 2 : status));
  });
}

function explain(error: unknown): number {
  // By name, because an error that comes from a worker has lost its class.
  if (error instanceof Error && error.name === 'InputError') {
    stderr.write(`narrowcap: ${printable(error.message)}\n`);
    return 2;
  }
  console.error('narrowcap: this is a bug. Please report it with your command and these lines.\n', error);
  return 1;
}

async function main(): Promise<number> {
  if (needsRestart()) return restartWithoutGuards();
  endWithParent();
  const { parseCommandLine } = await import('./parse.ts');
  const invocation = parseCommandLine(process.argv.slice(2));
  if (typeof invocation === 'string') {
    print(`${invocation}\n`);
    return 0;
  }
  // Standard output holds the result alone. What a user's module prints, in a worker too, goes to standard error.
  stdout.write = stderr.write.bind(stderr);
  return (await import('./run.ts')).run(invocation, print);
}

let exiting = false;
let stdoutFault: Error | undefined;
stdout.on('error', (error) => (stdoutFault ??= error));
// A closed terminal must not stop a run from saving itself.
stderr.on('error', () => {});
// Node ends quietly, with status 0, when all that is left is a promise that nothing will settle.
process.once('beforeExit', () => {
  const stall = 'The work stalled on a promise or a stream that never ends';
  exit(explain(blameUserModule(stall) ?? new Error(stall)));
});
// A user's module may throw from a timer, or leave a promise rejected. The log already holds all finished work.
process.on('uncaughtException', (error) => {
  if (!exiting) exit(explain(blameUserModule(error) ?? error));
});
process.on('unhandledRejection', (reason) => {
  throw reason;
});
// Or it may end the process, which must not look like success.
process.on('exit', (status) => {
  const call = new Error(`It called process.exit(${status}).`);
  const fault = !exiting && blameUserModule(call);
  if (fault) process.exitCode = explain(fault);
});
main().catch(explain).then(exit);
