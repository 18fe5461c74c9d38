// Flags that are valid but do nothing here. Variables and config keys may serve several commands, so
// only flags are warned of.

import { isBatchId, isJobId } from '../shared/ids.js';
import { flagOf, type SettingName, type Settings } from '../shared/plumbing/config/schema.js';
import type { RawSettings } from '../shared/plumbing/config/settings.js';

type Rule = [isIdle: boolean, circumstance: string, names: SettingName[]];

function rulesOfResume(place: string): Rule[] {
  const isOnCluster = isJobId(place) || isBatchId(place);
  return [
    [isOnCluster, "on a cluster's job", ['threads', 'clusterDir']],
    [
      !isOnCluster,
      'on a directory, whose run goes on here, or with --cluster-dir on several machines, and writes there',
      ['coordinator', 'detach', 'out', 'force', 'files'],
    ],
  ];
}

function rulesOfSearch(settings: Settings): Rule[] {
  const { algorithm, coordinator, slowSchedule, out } = settings;
  const isFirefly = algorithm === 'firefly' || slowSchedule;
  return [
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
      ['seed', 'population', 'interval', 'schedule', 'maxIntervals', 'maxEvaluations'],
    ],
    [coordinator !== undefined, 'with --coordinator', ['threads']],
    [coordinator === undefined, 'without --coordinator', ['token', 'tokenFile', 'tls', 'tlsCa']],
    [settings.clusterDir === undefined, 'without --cluster-dir', ['nats', 'natsServer']],
    [out === undefined, 'without --out', ['force', 'files']],
  ];
}

function rulesOfStore({ store }: Settings): Rule[] {
  return [
    [store === 'nats', 'with --store nats', ['stateDir']],
    [store !== 'nats', 'without --store nats', ['stream', 'advertise']],
  ];
}

export function idleFlags(
  command: string,
  words: readonly string[],
  flags: RawSettings,
  settings: Settings,
): string[] {
  const isSearch = ['fold', 'exact', 'thermo', 'bench'].includes(command);
  const rules = [
    ...(command === 'resume' ? rulesOfResume(words[0]) : []),
    ...(command === 'cluster'
      ? [[settings.nats?.length !== 0, 'on cluster, unless it is none', ['nats']] satisfies Rule]
      : []),
    ...(isSearch ? rulesOfSearch(settings) : []),
    ...(['coordinator', 'backup', 'restore'].includes(command) ? rulesOfStore(settings) : []),
  ];
  return rules.flatMap(([isIdle, circumstance, names]) =>
    names
      .filter((name) => isIdle && name in flags)
      .map((name) => `${flagOf(name)} has no effect ${circumstance}`),
  );
}
