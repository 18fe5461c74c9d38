// Flag over FIREFOLD_* variable over config file over default.

import convict from 'convict';
import { InputError, messageOf } from '../../errors.js';
import { readTextFile } from '../files/read-file.js';
import { closestWord, quote } from '../../text.js';
import {
  flagOf,
  SETTING_NAMES,
  type SettingName,
  settingNamed,
  type Settings,
  variableOf,
} from './schema.js';

export type RawSettings = Partial<Record<SettingName, unknown>>;
type Environment = Record<string, string | undefined>;

export function refuseUnknownKeys(
  keys: readonly string[],
  known: readonly string[],
  noun: string,
): void {
  const unknown = keys.find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const closest = closestWord(unknown, known);
  const remedy = closest ? `did you mean "${closest}"?` : 'the manual lists them';
  throw new InputError(`there is no ${noun} ${quote(unknown)}; ${remedy}`);
}

function parseConfig(text: string): RawSettings {
  let config: unknown;
  try {
    config = JSON.parse(text);
  } catch {
    // The parser's own message quotes the file, which may hold a secret.
    config = undefined;
  }
  if (typeof config !== 'object' || config === null || Array.isArray(config)) {
    throw new InputError('it is not a JSON object; write settings as in {"lattice": "fcc"}');
  }
  refuseUnknownKeys(Object.keys(config), SETTING_NAMES, 'setting');
  const [nested] =
    Object.entries(config).find(([, value]) => value && typeof value === 'object') ?? [];
  if (nested) throw new InputError(`"${nested}" must be text, a number or a boolean`);
  return config;
}

/** Settings that say the same thing in two ways. */
const PARTNERS: SettingName[][] = [
  ['token', 'tokenFile'],
  ['agentToken', 'agentTokenFile'],
  ['natsPassword', 'natsPasswordFile'],
  ['json', 'format'],
];

/** A flag beats its partner's variable or key too. */
function displacedBy(flags: RawSettings): RawSettings {
  const pairs = PARTNERS.filter((pair) => pair.some((name) => flags[name] !== undefined));
  return Object.fromEntries(pairs.flat().map((name) => [name, null]));
}

/** Each setting has a format of its own, since convict's built-in ones let "1e6" pass as 1. */
const CONVICT_SCHEMA = Object.fromEntries(
  SETTING_NAMES.map((name) => {
    const { parser, doc, isSecret, default: fallback = null } = settingNamed(name);
    const format = `firefold-${name}`;
    const validate = (raw: unknown): void => {
      if (parser.parse(raw) === undefined) throw new Error(`must be ${parser.expects}`);
    };
    convict.addFormat({ name: format, validate });
    return [
      name,
      {
        doc,
        format,
        default: fallback,
        nullable: true,
        env: variableOf(name),
        sensitive: isSecret,
      },
    ];
  }),
);

/** convict's complaints are lines such as `seed: must be …: value was "x"`, without a secret's value. */
function reworded(error: unknown, sourceOf: (name: SettingName) => string): unknown {
  const [, name, rule, value] =
    /^(\w+): (must be .*?)(?:: value was (.*))?$/m.exec(messageOf(error)) ?? [];
  if (!name) return error;
  const shown = value === undefined ? '' : `, not ${quote(value.replace(/^"(.*)"$/, '$1'))}`;
  return new InputError(`${sourceOf(name as SettingName)} ${rule}${shown}`);
}

/** `sourceOf` names where a refused value came from. */
export function resolveSettings(
  layers: { given: RawSettings; environment?: Environment; file?: RawSettings },
  sourceOf: (name: SettingName) => string,
): Settings {
  const given = { ...displacedBy(layers.given), ...layers.given };
  const store = convict<RawSettings>(CONVICT_SCHEMA, { args: [], env: layers.environment ?? {} });
  store.load(layers.file ?? {});
  // Last, because load() puts the environment back over what has been set.
  for (const name of SETTING_NAMES) {
    const value = given[name];
    // convict would take an object for a group of settings.
    if (value !== undefined) {
      store.set(name, value && typeof value === 'object' ? [value].flat() : value);
    }
  }
  try {
    store.validate({ allowed: 'strict' });
  } catch (error) {
    throw reworded(error, sourceOf);
  }
  const entries = SETTING_NAMES.map((name) => {
    const { parser, default: fallback } = settingNamed(name);
    const raw = store.get(name) ?? fallback;
    return [name, raw === undefined ? undefined : parser.parse(raw)];
  });
  return Object.fromEntries(entries) as Settings;
}

export async function loadSettings(flags: RawSettings, variables: Environment): Promise<Settings> {
  // Compose and Kubernetes pass an unset variable as an empty one.
  const environment = Object.fromEntries(Object.entries(variables).filter(([, value]) => value));
  const path = flags.config ?? environment[variableOf('config')];
  const file = typeof path === 'string' ? await readTextFile(path, parseConfig) : {};
  return resolveSettings({ given: flags, environment, file }, (name) => {
    if (flags[name] !== undefined) return flagOf(name);
    return variableOf(name) in environment ? variableOf(name) : `"${name}" in the config file`;
  });
}

/** Variables that are nearly, but not quite, the name of a setting. */
export function misspeltVariables(variables: Environment): string[] {
  const known = SETTING_NAMES.map(variableOf);
  return Object.keys(variables).flatMap((variable) => {
    const isStray = variable.startsWith('FIREFOLD_') && !known.includes(variable);
    const closest = isStray ? closestWord(variable, known) : undefined;
    return closest ? `${quote(variable)} is ignored; did you mean ${closest}?` : [];
  });
}
