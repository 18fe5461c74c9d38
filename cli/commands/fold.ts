// The commands that make jobs of sequences.

import { isBenchmarkId } from '../../shared/plumbing/benchmarks/catalogue.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { InputError } from '../../shared/errors.js';
import { readTextOrFile } from '../../shared/plumbing/files/read-file.js';
import { parseFold } from '../../shared/plumbing/formats/read-fold.js';
import { shellWord } from '../../shared/plumbing/formats/replay.js';
import { withCleanup } from '../../shared/lifetime.js';
import type { JobSpec } from '../../shared/science/search/job-spec.js';
import { printableJson } from '../../shared/text.js';
import { showResults } from '../show-results.js';
import { openJobService } from '../../library/job-service.js';
import { claimOutput } from '../output/directory.js';
import { fileWriterFor } from '../output/file-writer.js';
import { readChoices, warnOfBareWord } from '../read-choices.js';
import { stopSignal } from '../signals.js';
import type { KindName } from '../../library/kinds.js';
import { recordsIn } from '../../library/choices.js';
import { specsOf } from '../../library/specs.js';
import { print, tell, TROUBLE_LOG, warn, warnOfSome } from '../terminal/output.js';
import { describePlan } from '../terminal/plan.js';
import { refuseDetachedOutput, refuseTwoClusters, tellHowToRejoin } from './jobs.js';

const MOST_LISTED_JOBS = 10;

async function readSpecs(
  kind: KindName,
  input: string | undefined,
  given: Settings,
): Promise<JobSpec[]> {
  if ((input === undefined) === (given.benchmark === undefined)) {
    throw new InputError(
      'give one of: a sequence, a file, "-" for standard input, or --benchmark ID',
    );
  }
  if (input !== undefined && isBenchmarkId(input)) {
    warn(`${input} is not taken as a benchmark; for that, write --benchmark ${input}`);
  }
  if (input !== undefined) warnOfBareWord(input);
  const { benchmark, ...choices } = { ...(await readChoices(given)), warn: warnOfSome() };
  const records = benchmark
    ? [benchmark]
    : await readTextOrFile(input ?? '', (text) => recordsIn(text, choices));
  const start =
    given.start === undefined
      ? undefined
      : await readTextOrFile(given.start, (text) => parseFold(text, given.relative));
  return specsOf(records, choices, start, kind);
}

async function runJobs(kind: KindName, words: string[], settings: Settings): Promise<void> {
  const { coordinator, detach, out, json } = settings;
  refuseTwoClusters(settings);
  if (detach && !coordinator) {
    throw new InputError('--detach needs a cluster; add --coordinator HOST:PORT');
  }
  refuseDetachedOutput(settings);
  if (words.length > 1) {
    throw new InputError('give one sequence or file; put quotes around a sequence with spaces');
  }
  const specs = await readSpecs(kind, words.at(0), settings);
  if (settings.clusterDir !== undefined) {
    const { shareNewJobs } = await import('../shared-run/new-jobs.js');
    return shareNewJobs(settings.clusterDir, specs, settings);
  }
  await withCleanup(async (defer) => {
    const fileWriter = fileWriterFor(settings, specs.length);
    const output = fileWriter
      ? undefined
      : await claimOutput(
          settings,
          specs.map(({ name }) => name),
          !coordinator,
          defer,
        );
    const stop = stopSignal();
    const service = await openJobService(settings, {
      openStore:
        output && (() => output.begin().then(() => output.state.load({ log: TROUBLE_LOG }))),
      log: TROUBLE_LOG,
    });
    defer(() => service.close());
    tell(describePlan(specs, settings));
    const { batchId, jobIds } = await service.submit(specs, stop);
    if (coordinator) await output?.begin();
    const id = jobIds.length > 1 ? batchId : jobIds[0];
    if (detach) {
      const lines = jobIds.map((jobId, at) =>
        json ? printableJson({ jobId, id: specs[at].name, batchId }) : jobId,
      );
      print(`${lines.join('\n')}\n`);
      if (jobIds.length > 1) tell(`submitted as batch ${batchId}`);
      return;
    }
    if (coordinator) {
      const listed = jobIds.length <= MOST_LISTED_JOBS ? [jobIds.join(' ')] : [];
      tell(
        `submitted as ${[...listed, ...(jobIds.length > 1 ? [`batch ${batchId}`] : [])].join(', ')}`,
      );
    }
    // The coordinator has them now.
    specs.length = 0;
    const unfinished = await showResults(service, {
      ids: [id],
      asJson: json,
      writer: fileWriter ?? output?.writer,
      jobIds,
      stop,
    });
    if (unfinished.length === 0) return;
    if (coordinator) tellHowToRejoin(unfinished, settings);
    else if (output && out !== undefined) tell(`continue with: firefold resume ${shellWord(out)}`);
  });
}

export const fold = runJobs.bind(undefined, 'fold');
export const exact = runJobs.bind(undefined, 'exact');
export const thermo = runJobs.bind(undefined, 'thermo');
