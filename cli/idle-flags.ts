// Flags that are valid but do nothing here. Variables and config keys may serve several commands, so
// only flags are warned of.

import { flagOf, type SettingName, type Settings } from '../shared/plumbing/config/schema.js';
import type { RawSettings } from '../shared/plumbing/config/settings.js';

export function idleFlags(command: string, flags: RawSettings, settings: Settings): string[] {
  if (!['fold', 'exact', 'thermo', 'bench'].includes(command)) return [];
  const { algorithm, coordinator, slowSchedule, out } = settings;
  const isFirefly = algorithm === 'firefly' || slowSchedule;
  const rules: [isIdle: boolean, circumstance: string, names: SettingName[]][] = [
    [
      !isFirefly,
      'without --algorithm firefly',
      ['initialTemperature', 'cooling', 'stopWhenFrozen', 'follow'],
    ],
    [isFirefly, 'on firefly', ['without']],
    [slowSchedule, 'with --slow-schedule', ['initialTemperature', 'cooling', 'stopWhenFrozen']],
    [slowSchedule && algorithm !== 'firefly', 'with --slow-schedule', ['algorithm']],
    [
      settings.exact,
      'with --exact',
      ['seed', 'population', 'interval', 'maxIntervals', 'maxEvaluations'],
    ],
    [coordinator !== undefined, 'with --coordinator', ['threads']],
    [coordinator === undefined, 'without --coordinator', ['token', 'tokenFile', 'tls', 'tlsCa']],
    [out === undefined, 'without --out', ['force', 'files']],
  ];
  return rules.flatMap(([isIdle, circumstance, names]) =>
    names
      .filter((name) => isIdle && name in flags)
      .map((name) => `${flagOf(name)} has no effect ${circumstance}`),
  );
}
