// How --help is laid out: examples first, then the flags in groups, each described for this command.

import { type Command, type Help, Option } from 'commander';
import { flagOf, type SettingName, settingNamed } from '../shared/plumbing/config/schema.js';
import type { CommandWords } from './command-words.js';

/** In the order of the help. A flag that is in none comes last. */
// prettier-ignore
const GROUPS: Record<string, SettingName[]> = {
  'What to find': ['moves', 'top', 'count', 'exact', 'temperatures', 'temperature', 'mutants', 'among', 'fix', 'composition'],
  'The model': ['lattice', 'energy', 'hydrophobic', 'box'],
  'When to stop': ['time', 'stall', 'target', 'maxIntervals', 'maxEvaluations', 'runs', 'pastReference'],
  'Output': ['out', 'json', 'format', 'files', 'force'],
  'Reading the input': ['benchmark', 'inputFormat', 'chain', 'substitute', 'native', 'relative'],
  'The search': ['threads', 'seed', 'start', 'algorithm', 'population', 'interval', 'without', 'schedule'],
  'With --algorithm firefly': ['initialTemperature', 'cooling', 'stopWhenFrozen', 'follow', 'slowSchedule'],
  'The cluster': ['coordinator', 'detach', 'clusterDir', 'agents', 'listen', 'advertise', 'http', 'health', 'name', 'nats', 'natsServer'],
  'Stored jobs': ['store', 'stateDir', 'stream', 'maxStore', 'maxQueue', 'retention'],
  'Security': ['token', 'tokenFile', 'agentToken', 'agentTokenFile', 'tls', 'tlsCa', 'tlsCert', 'tlsKey', 'insecure', 'natsUser', 'natsPassword', 'natsPasswordFile', 'natsCreds', 'natsCa'],
};
const OTHER_GROUP = 'Other:';
/** The table of all settings says which command a flag is for. That command's own help need not. */
const OWNER = /^(?:fold|exact|thermo|stability|design|firefly)(?: and design)?: /;

function optionsOf(name: SettingName, ownWords?: string): Option[] {
  const { value, doc, default: fallback } = settingNamed(name);
  const flag = flagOf(name);
  const words = ownWords ?? doc.replace(OWNER, '');
  const help =
    fallback === undefined || fallback === false ? words : `${words} (default: ${fallback})`;
  if (value !== undefined) return [new Option(`${flag} <${value}>`, help)];
  const negation =
    fallback === true ? [new Option(flag.replace('--', '--no-'), 'turn that off')] : [];
  return [new Option(flag, help), ...negation];
}

/** No option has a default of its own, which would hide the variable and the config file. */
export function addOptions(
  command: Command,
  settings: readonly SettingName[],
  { flags = {} }: CommandWords,
): void {
  const ungrouped = new Set<SettingName>([...settings, 'config']);
  const add = (heading: string, names: readonly SettingName[]): void => {
    for (const option of names.flatMap((name) => optionsOf(name, flags[name]))) {
      command.addOption(option.helpGroup(heading));
    }
  };
  for (const [group, names] of Object.entries(GROUPS)) {
    add(
      `${group}:`,
      names.filter((name) => ungrouped.delete(name)),
    );
  }
  add(OTHER_GROUP, [...ungrouped]);
  command.addHelpOption(new Option('-h, --help', 'show this help').helpGroup(OTHER_GROUP));
}

/** Puts the examples straight after the description. */
export function showExamples(command: Command, examples: readonly string[]): void {
  const lines = examples.map((example) => `  firefold ${example}`);
  const plain = command.createHelp();
  command.configureHelp({
    subcommandTerm: (subcommand) => subcommand.name(),
    formatHelp(own: Command, helper: Help): string {
      const [usage, description, ...rest] = plain.formatHelp(own, helper).split('\n\n');
      return [usage, description, ['Examples:', ...lines].join('\n'), ...rest].join('\n\n');
    },
  });
}
