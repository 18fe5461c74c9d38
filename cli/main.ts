import { Command, CommanderError } from 'commander';
import { flagOf } from '../shared/plumbing/config/schema.js';
import {
  loadSettings,
  misspeltVariables,
  type RawSettings,
} from '../shared/plumbing/config/settings.js';
import { codeOf, EnvironmentError, InputError, messageOf } from '../shared/errors.js';
import { writeFailure } from '../shared/plumbing/files/write-file.js';
import { listOf, printable } from '../shared/text.js';
import { VERSION } from '../shared/version.js';
import { type CommandDefinition, COMMANDS, nameOf } from './command-table.js';
import { COMMAND_WORDS } from './command-words.js';
import { addOptions, showExamples } from './help.js';
import { idleFlags } from './idle-flags.js';
import { honourNohup } from './signals.js';
import { tell, warn } from './terminal/output.js';

const EXIT_FAILURE = 1;
const EXIT_BAD_INPUT = 2;
const LINGER_MS = 500;

function addCommand(program: Command, definition: CommandDefinition): void {
  const words = COMMAND_WORDS[nameOf(definition)];
  const command = program
    .command(definition.usage, { hidden: definition.isHidden })
    .description(words.summary)
    .helpGroup(words.group);
  addOptions(command, definition.settings, words);
  showExamples(command, words.examples);
  command.action(async () => {
    const flags = command.opts<RawSettings>();
    const settings = await loadSettings(flags, process.env);
    [
      ...misspeltVariables(process.env),
      ...idleFlags(command.name(), command.args, flags, settings),
    ].forEach(warn);
    const run = await definition.load();
    await run(command.args, settings);
  });
}

function createProgram(): Command {
  const program = new Command('firefold')
    .description(
      'Folds, proves, melts and designs proteins on the cubic, FCC, square, triangular, BCC and diamond lattices.',
    )
    .version(VERSION)
    .exitOverride()
    .configureOutput({ outputError: (text) => tell(usageError(text)) })
    .helpCommand(false);
  for (const definition of COMMANDS) addCommand(program, definition);
  program.addHelpCommand(
    new Command('help')
      .argument('[command]')
      .description("show a command's examples and flags")
      .helpGroup('Help:'),
  );
  showExamples(program, [
    COMMAND_WORDS.fold.examples[0],
    COMMAND_WORDS.exact.examples[0],
    'fold --help',
  ]);
  return program;
}

/** For a flag that this command lacks but others have, which is likelier than a misspelling. */
function ownersOf(text: string): string | undefined {
  const [, flag] = /unknown option '(--[a-z-]+)[=']/.exec(text) ?? [];
  const owners = COMMANDS.filter(({ settings }) => settings.some((name) => flagOf(name) === flag));
  return owners.length > 0
    ? `${flag} is not a flag of this command, but of ${listOf(owners.map(nameOf), 'and')}`
    : undefined;
}

function usageError(text: string): string {
  // A misspelt --token=… must not put the secret in a log.
  const message = text
    .trim()
    .replace(/^error: /, '')
    .replace(/('--[^'=]*)=.*'/s, "$1'")
    .replace(/\n\(/, ' (');
  return `firefold: ${ownersOf(text) ?? printable(message)}; see --help`;
}

/** gRPC and NATS can leave a socket dialling a dead host for minutes after they are closed. */
async function exitSoon(): Promise<void> {
  const streams = [process.stdout, process.stderr];
  await Promise.all(streams.map((stream) => new Promise((flushed) => stream.write('', flushed))));
  setTimeout(() => process.exit(), LINGER_MS).unref();
}

/** A reader such as `head` may leave early, or a terminal close. Any other failure to print is an error. */
function watchOutput(): void {
  let hasFailed = false;
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error) => {
      if (codeOf(error) === (stream.isTTY ? 'EIO' : 'EPIPE')) return;
      process.exitCode = EXIT_FAILURE;
      if (hasFailed) return;
      hasFailed = true;
      tell(`firefold: ${messageOf(writeFailure('standard output', error))}`);
    });
  }
}

/** Runs a command line, and sets the exit code. */
export async function main(args: readonly string[]): Promise<void> {
  honourNohup();
  watchOutput();
  try {
    await createProgram().parseAsync(args.length > 0 ? args : ['--help'], { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
      return;
    }
    if (!(error instanceof InputError || error instanceof EnvironmentError)) throw error;
    tell(`firefold: ${error.message}`);
    process.exitCode = error instanceof InputError ? EXIT_BAD_INPUT : EXIT_FAILURE;
  } finally {
    await exitSoon();
  }
}
