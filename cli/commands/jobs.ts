// The commands that look at and manage a coordinator's jobs.

import { formatAddress } from '../../shared/plumbing/config/parsers.js';
import { DEFAULT_COORDINATOR, type Settings } from '../../shared/plumbing/config/schema.js';
import { type Defer, withCleanup } from '../../shared/lifetime.js';
import { fromMillionths } from '../../shared/science/model/energy-model.js';
import { formatSeconds, printableJson, shorten } from '../../shared/text.js';
import type { JobService } from '../../shared/plumbing/transport/links.js';
import type { JobStatus } from '../../shared/science/search/job-status.js';
import { followJobs } from '../follow-jobs.js';
import { connectToCoordinator } from '../../library/job-service.js';
import { claimOutput } from '../output-directory.js';
import { stopSignal } from '../signals.js';
import { print, tell } from '../terminal/output.js';
import { textTable } from '../terminal/table.js';

function withCoordinator(
  settings: Settings,
  use: (service: JobService, defer: Defer) => Promise<void>,
): Promise<void> {
  return withCleanup(async (defer) => {
    const service = await connectToCoordinator(settings);
    defer(() => service.close());
    await use(service, defer);
  });
}

function printJobs(statuses: readonly JobStatus[], asJson: boolean): void {
  const lines = statuses.map(({ spec, ...status }) => ({
    jobId: status.jobId,
    id: spec.name,
    state: status.state,
    stopReason: status.stopReason || null,
    note: status.note,
    residues: spec.sequence.length,
    population: spec.population || null,
    energy: status.intervals > 0 ? fromMillionths(status.best[0].energy) : null,
    intervals: status.intervals,
    evaluations: status.evaluations,
    seconds: status.seconds,
    submittedAt: new Date(status.submittedAt).toISOString(),
  }));
  if (asJson) return lines.forEach((line) => print(`${printableJson(line)}\n`));
  if (lines.length === 0) return tell('the coordinator has no jobs');
  const rows = lines.map((line) => [
    line.jobId,
    shorten(line.id, 40),
    line.stopReason ? `ended (${line.stopReason})` : line.state,
    String(line.residues),
    String(line.energy ?? '–'),
    formatSeconds(line.seconds),
  ]);
  print(textTable([['Job', 'Name', 'State', 'Residues', 'Energy', 'Time'], ...rows], 3));
  for (const note of new Set(lines.map((line) => line.note))) if (note) tell(note);
}

export function tellHowToRejoin(
  jobIds: readonly string[],
  { coordinator = DEFAULT_COORDINATOR }: Settings,
): void {
  const rest = `${jobIds.join(' ')} --coordinator ${formatAddress(coordinator)}`;
  tell(
    `the coordinator carries on; follow with "firefold watch ${rest}", or stop with "firefold cancel"`,
  );
}

export function jobs(_words: string[], settings: Settings): Promise<void> {
  return withCoordinator(settings, async (service) =>
    printJobs(await service.list(), settings.json),
  );
}

export function cancel(jobIds: string[], settings: Settings): Promise<void> {
  return withCoordinator(settings, async (service) => {
    const statuses: JobStatus[] = [];
    for (const jobId of jobIds) statuses.push(await service.cancel(jobId));
    printJobs(statuses, settings.json);
  });
}

export function watch(jobIds: string[], settings: Settings): Promise<void> {
  return withCoordinator(settings, async (service, defer) => {
    // An aborted watch gives one status, which also shows that the job exists.
    const statuses = await Promise.all(
      jobIds.map((jobId) => service.watch(jobId, () => undefined, AbortSignal.abort())),
    );
    const output = await claimOutput(
      settings,
      statuses.map(({ spec }) => spec),
      defer,
    );
    output?.discardEarlierRun();
    const unfinished = await followJobs(service, settings, {
      jobIds,
      folders: output?.folders,
      stop: stopSignal(),
    });
    if (unfinished.length > 0) tellHowToRejoin(unfinished, settings);
  });
}
