import { InputError } from '../../core/errors.ts';
import { shellLine } from '../slurm/shell.ts';
import { Interrupted, OptionError } from '../api/errors.ts';
import type { RunEvent } from '../api/events.ts';
import { formatJson } from '../store/disk.ts';
import { dispatch, type AnyResult } from './dispatch.ts';
import { flagsOf, optionOf } from './flags.ts';
import type { Invocation } from './parse.ts';
import { openProgress } from './progress.ts';
import { nearby, printable } from './text.ts';

const SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;
/** npm and npx pass on a Ctrl-C that the whole process group has already had, so a quick repeat is the same one. */
const ECHO_MS = 1000;

const say = (message: string): void => void process.stderr.write(`${printable(message)}\n`);

/** The first signal stops the run so that it can be saved, and a later one ends the process at once. */
function stopOnSignals(stop: AbortController): void {
  let first: number | undefined;
  for (const [name, status] of Object.entries(SIGNALS)) {
    process.on(name, () => {
      first ??= performance.now();
      if (performance.now() - first > ECHO_MS) process.exit(status);
      if (!stop.signal.aborted) stop.abort(Object.assign(new Error(`Stopped by ${name}.`), { status }));
    });
  }
}

/** The same fault, with the flag in place of the library's name for it. */
function inFlags({ command }: Invocation, error: OptionError): InputError {
  const name = Object.entries(flagsOf(command)).find(([name, flag]) => optionOf(name, flag) === error.option)?.[0];
  return name ? new InputError(`--${name} ${error.complaint}`) : error;
}

/** Runs a command and gives its exit status. `print` writes to standard output. */
export async function run(invocation: Invocation, print: (text: string) => void): Promise<number> {
  const stop = new AbortController();
  const progress = await openProgress();
  const onEvent = (event: RunEvent): void => {
    progress.show(event);
    // Until there is a folder there is nothing to save, and a signal's own effect is quicker.
    if (event.type === 'folder') stopOnSignals(stop);
  };
  const show = async (result: AnyResult): Promise<void> => {
    print(invocation.json ? formatJson(result) : `${printable((await import('./summary.ts')).summarize(result))}\n`);
    for (const warning of result.warnings) say(`warning: ${warning}`);
  };

  try {
    const result = await dispatch(invocation, { signal: stop.signal, onEvent }).finally(progress.stop);
    await show(result);
    if (result.status !== 'unconverged') return 0;
    say('narrowcap: the tolerance or convergence was not reached. This is the best result found.');
    return 3;
  } catch (error) {
    if (error instanceof OptionError) throw inFlags(invocation, error);
    if (!(error instanceof Interrupted)) throw error;
    const { result, directory = '' } = error;
    if (result) await show(result);
    else if (invocation.json) print(formatJson({ status: 'interrupted', directory }));
    const [state, cure] = invocation.options.slurm
      ? ['The jobs go on. See how they stand', 'merge']
      : ['Finish the run', 'resume'];
    say(`narrowcap: interrupted. ${state} with: ${shellLine('narrowcap', cure, nearby(directory))}`);
    return (stop.signal.reason as { status: number }).status;
  }
}
