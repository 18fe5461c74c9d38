// `fold`, `exact` and `thermo` with --cluster-dir.

import { mkdirSync, realpathSync } from 'node:fs';
import type { StateDirectory } from '../../coordinator/storage/directory/state-directory.js';
import { withCleanup } from '../../shared/lifetime.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { writingTo } from '../../shared/plumbing/files/write-file.js';
import type { JobSpec } from '../../shared/science/search/job-spec.js';
import { claimOutput, reopenOutput } from '../output/directory.js';
import type { ResultWriter } from '../output/writer.js';
import { tell, TROUBLE_LOG } from '../terminal/output.js';
import { describePlan } from '../terminal/plan.js';
import { fingerprintOf, type Meeting } from './meeting.js';
import { joinSharedRun, type SharedJob } from './shared-run.js';

export function shareNewJobs(folder: string, specs: JobSpec[], settings: Settings): Promise<void> {
  const { out } = settings;
  const names = specs.map(({ name }) => name);
  const claim = (held?: StateDirectory): Promise<ResultWriter | undefined> =>
    withCleanup(async (defer) => {
      const output = await claimOutput(settings, names, true, defer, held);
      await output?.begin();
      return output?.writer;
    });

  const openOutput = async (
    state: StateDirectory,
    meeting: Meeting,
    isNew: boolean,
  ): Promise<ResultWriter | undefined> => {
    if (out === undefined) return undefined;
    writingTo(out, () => mkdirSync(out, { recursive: true }));
    const realOut = realpathSync(out);
    const isTheFolder = realOut === realpathSync(folder);
    const isOwn = !isNew && (isTheFolder || realOut === meeting.out);
    const writer = isOwn ? reopenOutput(out, names) : await claim(isTheFolder ? state : undefined);
    meeting.noteOut(realOut);
    return writer;
  };

  const prepare: SharedJob['prepare'] = async (state, meeting) => {
    const store = await state.load({ log: TROUBLE_LOG });
    if (store.entries.size > 0) return { store, writer: await openOutput(state, meeting, false) };
    // Nothing has been submitted, though a process that died may have begun to.
    await state.clear();
    const writer = await openOutput(state, meeting, true);
    tell(describePlan(specs, settings));
    return { store: await state.load({ log: TROUBLE_LOG }), writer, specs };
  };
  const fingerprint = fingerprintOf(specs, settings.seed !== undefined);
  return joinSharedRun(folder, { directory: folder, fingerprint, prepare }, settings);
}
