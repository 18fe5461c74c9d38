// Runs jobs of any kind for the library's functions.

import { EnvironmentError } from '../shared/errors.js';
import { parseFold } from '../shared/plumbing/formats/read-fold.js';
import { toScoreResult } from '../shared/plumbing/formats/result.js';
import type { SequenceRecord } from '../shared/plumbing/formats/sequences.js';
import type { JobStatus, Update } from '../shared/science/jobs/job-status.js';
import { choicesOf, readRecord, readRecords, type Sequences, textOf } from './arguments.js';
import { openJobService } from './job-service.js';
import type { KindName } from './kinds.js';
import { type BatchOptions, type FoldOptions, OPTION_NAMES } from './options.js';
import { runJobs } from './run-jobs.js';
import type { Choices } from './choices.js';
import { specsOf } from './specs.js';

async function* updatesOf(
  kind: KindName,
  read: (choices: Choices) => SequenceRecord[],
  options: Omit<FoldOptions, 'onProgress'>,
): AsyncGenerator<Update> {
  const { signal, start } = options;
  const choices = choicesOf(options, OPTION_NAMES[kind]);
  const records = read(choices);
  const given =
    start === undefined ? undefined : parseFold(textOf(start, 'start'), choices.settings.relative);
  const specs = specsOf(records, choices, given, kind);
  signal?.throwIfAborted();
  if (specs.length === 0) return;
  const service = await openJobService(choices.settings);
  try {
    yield* runJobs(service, specs, signal);
  } finally {
    await service.close();
  }
}

export async function endOfJob(
  kind: KindName,
  sequence: string,
  options: FoldOptions,
): Promise<JobStatus> {
  const show = ({ state, spec, best, intervals, evaluations, seconds }: JobStatus): void => {
    if (!options.onProgress) return;
    const { energy, moves } = toScoreResult(spec, best[0]);
    options.onProgress({
      state,
      energy,
      moves,
      intervals,
      evaluations,
      seconds: Number(seconds.toFixed(6)),
    });
  };
  for await (const { results, current } of updatesOf(
    kind,
    (choices) => [readRecord(sequence, choices)],
    options,
  )) {
    if (current && current.state !== 'ended') show(current);
    const status = results.at(0);
    if (status?.stopReason === 'failed') {
      throw new EnvironmentError(`the search failed: ${status.note}`);
    }
    if (!status) continue;
    show(status);
    return status;
  }
  throw new EnvironmentError('the job was deleted before its result could be fetched');
}

export async function* resultsOfBatch<Result>(
  kind: KindName,
  sequences: Sequences,
  options: BatchOptions,
  toResult: (status: JobStatus) => Result,
): AsyncGenerator<Result> {
  for await (const { results, jobs, ended } of updatesOf(
    kind,
    (choices) => readRecords(sequences, choices),
    options,
  )) {
    options.onProgress?.({ records: jobs, ended });
    for (const status of results) if (status.started) yield toResult(status);
  }
}
