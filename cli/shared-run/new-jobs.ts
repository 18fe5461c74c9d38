// `fold`, `exact` and `thermo` with --cluster-dir.

import { mkdirSync } from 'node:fs';
import path from 'node:path';
import type { StateDirectory } from '../../coordinator/storage/directory/state-directory.js';
import { withCleanup } from '../../shared/lifetime.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { writingTo } from '../../shared/plumbing/files/write-file.js';
import type { JobSpec } from '../../shared/science/search/job-spec.js';
import { claimOutput, reopenOutput } from '../output/directory.js';
import type { ResultWriter } from '../output/writer.js';
import { tell, TROUBLE_LOG } from '../terminal/output.js';
import { describePlan } from '../terminal/plan.js';
import { fingerprintOf } from './meeting.js';
import { joinSharedRun, type SharedJob } from './shared-run.js';

export function shareNewJobs(folder: string, specs: JobSpec[], settings: Settings): Promise<void> {
  const { out } = settings;
  const names = specs.map(({ name }) => name);
  const beginOutput = (state: StateDirectory): Promise<ResultWriter | undefined> =>
    withCleanup(async (defer) => {
      const isSame = out !== undefined && path.resolve(out) === path.resolve(folder);
      const output = await claimOutput(settings, names, true, defer, isSame ? state : undefined);
      await output?.begin();
      return output?.writer;
    });

  const prepare: SharedJob['prepare'] = async (state) => {
    const store = await state.load({ log: TROUBLE_LOG });
    if (store.entries.size > 0) {
      if (out === undefined) return { store };
      writingTo(out, () => mkdirSync(out, { recursive: true }));
      return { store, writer: reopenOutput(out, names) };
    }
    // Nothing has been submitted, though a process that died may have begun to.
    await state.clear();
    const writer = await beginOutput(state);
    tell(describePlan(specs, settings));
    return { store: await state.load({ log: TROUBLE_LOG }), writer, specs };
  };
  const fingerprint = fingerprintOf(specs, settings.seed !== undefined);
  return joinSharedRun(folder, { directory: folder, fingerprint, prepare }, settings);
}
