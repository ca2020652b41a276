import yargs, { type Argv } from 'yargs';
import { InputError } from '../../core/errors.ts';
import { parseNumber } from '../../geometries/text/number.ts';
import { suggest } from '../../core/text/suggest.ts';
import { PROGRAM_VERSION } from '../store/version.ts';
import { COMMANDS, flagsOf, optionOf, type CommandLine, type CommandName, type Flag } from './flags.ts';

export interface Invocation {
  readonly command: CommandName;
  readonly folders: readonly string[];
  /** By the library's names. The library checks their values. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly json: boolean;
}

declare module 'yargs' {
  interface Argv {
    /** In yargs since 17.7, but not in its types. */
    usageConfiguration(settings: { 'hide-types': boolean }): this;
  }
}

const EXIT_STATUS = 'Exit status: 0 done, 2 bad input, 3 tolerance or convergence not reached, 130 or 143 interrupted.';

const commandIn = (words: readonly string[]): CommandName | undefined =>
  words.find((word): word is CommandName => Object.hasOwn(COMMANDS, word));

/** Joins `--source -0.25,0,0` into one word, which yargs would otherwise read as two flags. So too `--view -x`. */
function joinNegatives(words: readonly string[]): string[] {
  const command = commandIn(words);
  const flags = command ? flagsOf(command) : {};
  const joined: string[] = [];
  for (const word of words) {
    const name = /^--([\w-]+)$/.exec(joined.at(-1) ?? '')?.[1] ?? '';
    const takesValue = /^-[\d.]/.test(word) ? name !== '' : name in flags && flags[name].kind !== 'switch';
    if (takesValue && /^-[^-]/.test(word) && word !== '-h') joined.push(`${joined.pop()}=${word}`);
    else joined.push(word);
  }
  return joined;
}

function describeCommand(parser: Argv, name: string, { usage, summary, groups, examples }: CommandLine): Argv {
  parser.usage(`$0 ${usage} [options]\n\n${summary}.`);
  for (const [heading, flags] of Object.entries(groups)) {
    for (const [flag, { kind, help, alias }] of Object.entries(flags)) {
      parser.option(flag, {
        type: kind === 'switch' ? 'boolean' : 'string',
        describe: help,
        alias,
        group: `${heading}:`,
      });
    }
  }
  const lines = examples.map((example) => `  $0 ${name} ${example}`);
  return parser.epilogue(['Examples:', ...lines, '', EXIT_STATUS].join('\n'));
}

function readValue(name: string, { kind, words }: Flag, value: unknown): unknown {
  if (kind === 'switch') return value;
  if (Array.isArray(value)) {
    const cure = kind === 'list' || kind === 'numbers' ? ', with commas between the values' : '';
    throw new InputError(`--${name} is given ${value.length} times. Give it once${cure}.`);
  }
  if (typeof value !== 'string' || value === '') throw new InputError(`--${name} needs a value after it.`);
  const number = (text: string): number => {
    const parsed = parseNumber(text);
    if (parsed !== undefined) return parsed;
    const wanted = kind === 'number' ? 'a number' : 'numbers with commas between them';
    throw new InputError(`--${name} must be ${wanted}, such as 3, 2/3 or 25e-9, not "${value}".`);
  };
  if (kind === 'list') return value.split(',').map((item) => item.trim());
  if (kind === 'numbers') return value.split(',').map((item) => words?.get(item.trim()) ?? number(item));
  return kind === 'number' ? number(value) : value;
}

function unknownOption(command: CommandName, name: string): InputError {
  return new InputError(
    `${command} has no option ${name.length > 1 ? '--' : '-'}${name}.${suggest(name, Object.keys(flagsOf(command)))} ` +
      `See narrowcap ${command} --help.`,
  );
}

/** yargs keeps options in plain objects, where `--constructor` and its kin meet what every object inherits. */
function checkNames(words: readonly string[]): void {
  const names = words.map((word) => /^--?([^=]+)/.exec(word)?.[1]);
  const name = names.find((name) => name !== undefined && (name in {} || name === '_' || name === '$0'));
  if (name === undefined) return;
  const command = commandIn(words);
  throw command ? unknownOption(command, name) : new InputError(`There is no option --${name}. See narrowcap --help.`);
}

function readOptions(command: CommandName, given: Record<string, unknown>): Record<string, unknown> {
  const flags = flagsOf(command);
  const aliases = Object.values(flags).map(({ alias }) => alias);
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(flags, name) && !aliases.includes(name));
  if (unknown !== undefined) throw unknownOption(command, unknown);
  const present = Object.entries(flags).filter(([name]) => name in given);
  return Object.fromEntries(present.map(([name, flag]) => [optionOf(name, flag), readValue(name, flag, given[name])]));
}

/** yargs reads `--on-surface=yes` as false, which would answer another question than the one asked. */
function checkSwitches(command: CommandName, words: readonly string[]): void {
  for (const word of words) {
    const [, name, value] = /^--([\w-]+)=(.*)/s.exec(word) ?? [];
    if (flagsOf(command)[name]?.kind === 'switch' && value !== 'true' && value !== 'false') {
      throw new InputError(`--${name} takes no value. Give it alone, or leave it out.`);
    }
  }
}

function checkFolders(command: CommandName, folders: readonly string[]): void {
  const { usage } = COMMANDS[command];
  const most = usage.endsWith('DIR...') ? Infinity : Number(usage.endsWith('DIR'));
  if (folders.length > most) {
    const cure = most
      ? 'It takes one folder.'
      : 'Write a list with commas and no spaces, and quote a path that has any.';
    throw new InputError(`${command} did not expect "${folders[most]}". ${cure}`);
  }
  if (most > 0 && folders.length === 0) throw new InputError(`${command} needs a run's folder: narrowcap ${usage}`);
}

/** What the command line asks for, or the text to print for --help and --version. */
export function parseCommandLine(words: readonly string[]): Invocation | string {
  const split = words.includes('--') ? words.indexOf('--') : words.length;
  const [own, passed] = [words.slice(0, split), words.slice(split + 1)];
  checkNames(own);
  // `help resume` and `resume help` both ask for help, whatever follows. A folder of that name is `./help`.
  const asking = own.slice(0, Object.hasOwn(COMMANDS, own[0]) ? 2 : 1).indexOf('help');
  if (asking >= 0) own.push(`--${own.splice(asking, 1)[0]}`);
  const parser = yargs()
    .scriptName('narrowcap')
    .locale('en')
    .usage('$0 COMMAND [options]\n\nWhere small traps in a 3-D body catch a diffusing molecule soonest.')
    .parserConfiguration({
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
    })
    .version(PROGRAM_VERSION)
    .alias('help', 'h')
    .wrap(Math.min(120, process.stdout.columns || 100));
  parser.usageConfiguration({ 'hide-types': true });
  // After running a command of its own, yargs lays out its help in case of need, which takes 60 ms.
  const isPlain = !own.some((word) => /^(--help|-\w*h)/.test(word));
  for (const [name, line] of Object.entries(COMMANDS)) {
    if (isPlain && own[0] === name) describeCommand(parser, name, line);
    else parser.command(name, line.summary, (inner) => describeCommand(inner, name, line));
  }
  const names = Object.keys(COMMANDS);
  if (!own.some((word) => names.includes(word))) {
    parser.epilogue('Example:\n  $0 optimize --domain ellipsoid --traps 7\n\n`$0 COMMAND --help` lists its options.');
  }

  let text = '';
  const parsed = parser.parseSync(own.length > 0 ? joinNegatives(own) : ['--help'], {}, (_error, _argv, output) => {
    text = output;
  });
  if (text) return text;
  const [command, ...folders] = parsed._.map(String) as [CommandName | undefined, ...string[]];
  if (command === undefined || !names.includes(command)) {
    const cause =
      command === undefined ? 'No command was given.' : `"${command}" is not a command.${suggest(command, names)}`;
    throw new InputError(`${cause} The commands are ${names.join(', ')}.`);
  }
  checkSwitches(command, own);
  const given = Object.fromEntries(Object.entries(parsed).filter(([name]) => name !== '_' && name !== '$0'));
  const { json, noCache, ...options } = readOptions(command, given);
  if (noCache) options.cache = false;
  if (options.slurm !== undefined) options.sbatch = passed;
  else if (COMMANDS[command].usage.includes('DIR')) folders.push(...passed);
  else if (passed.length > 0) throw new InputError('Options after -- go to sbatch, so they need --slurm K.');
  checkFolders(command, folders);
  return { command, folders, options, json: json === true };
}
