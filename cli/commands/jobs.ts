// The commands that look at and manage a coordinator's jobs.

import { formatAddresses } from '../../shared/plumbing/config/parsers.js';
import { DEFAULT_COORDINATORS, type Settings } from '../../shared/plumbing/config/schema.js';
import { populationOf } from '../../shared/plumbing/formats/job-result.js';
import { InputError } from '../../shared/errors.js';
import { isBatchId } from '../../shared/ids.js';
import { type Defer, withCleanup } from '../../shared/lifetime.js';
import { fromMillionths } from '../../shared/science/model/energy-model.js';
import { formatSeconds, plural, printableJson, shorten } from '../../shared/text.js';
import type { JobService, RemoteJobService } from '../../shared/plumbing/transport/links.js';
import type { JobStatus } from '../../shared/science/jobs/job-status.js';
import { showResults } from '../show-results.js';
import { connectToCoordinator } from '../../library/job-service.js';
import { claimOutput } from '../output/directory.js';
import { fileWriterFor } from '../output/file-writer.js';
import { stopSignal } from '../signals.js';
import { print, tell } from '../terminal/output.js';
import { textTable } from '../terminal/table.js';

export function withCoordinator(
  settings: Settings,
  use: (service: RemoteJobService, defer: Defer) => Promise<void>,
): Promise<void> {
  return withCleanup(async (defer) => {
    const service = await connectToCoordinator(settings);
    defer(() => service.close());
    await use(service, defer);
  });
}

/** A line of `jobs --json`. */
function jobLine(status: JobStatus): object {
  const { spec } = status;
  return {
    jobId: status.jobId,
    id: spec.name,
    state: status.state,
    stopReason: status.stopReason || null,
    note: status.note,
    residues: spec.sequence.length,
    population: populationOf(status) || null,
    energy: status.intervals > 0 ? fromMillionths(status.best[0].energy) : null,
    intervals: status.intervals,
    evaluations: status.evaluations,
    seconds: status.seconds,
    submittedAt: new Date(status.submittedAt).toISOString(),
    batchId: status.batchId,
  };
}

function jobRow(status: JobStatus): string[] {
  const { jobId, batchId, spec, state, stopReason, intervals, best, seconds } = status;
  return [
    jobId,
    shorten(spec.name, 40),
    stopReason ? `ended (${stopReason})` : state,
    String(spec.sequence.length),
    intervals > 0 ? String(fromMillionths(best[0].energy)) : '–',
    formatSeconds(seconds),
    batchId,
    String(populationOf(status) || '–'),
  ];
}

/** An empty id stands for every job. */
async function printJobs(
  service: JobService,
  ids: readonly string[],
  asJson: boolean,
): Promise<void> {
  const rows: string[][] = [];
  const notes = new Set<string>();
  for (const id of ids) {
    for await (const status of service.list(id)) {
      if (asJson) print(`${printableJson(jobLine(status))}\n`);
      else rows.push(jobRow(status));
      notes.add(status.note);
    }
  }
  if (asJson) return;
  if (rows.length === 0) return tell('the coordinator has no jobs');
  print(
    textTable(
      [['Job', 'Name', 'State', 'Residues', 'Energy', 'Time', 'Batch', 'Members'], ...rows],
      3,
    ),
  );
  for (const note of notes) if (note) tell(note);
}

export function refuseDetachedOutput({ detach, out }: Settings): void {
  if (!detach || !out) return;
  throw new InputError(
    '--detach writes no files; get them later with "firefold watch JOB --out DIR"',
  );
}

export function refuseTwoClusters({ clusterDir, coordinator }: Settings): void {
  if (clusterDir === undefined || !coordinator) return;
  throw new InputError('--cluster-dir makes a cluster of its own; give either it or --coordinator');
}

export function tellHowToRejoin(
  ids: readonly string[],
  { coordinator = DEFAULT_COORDINATORS }: Settings,
): void {
  const rest = `${ids.join(' ')} --coordinator ${formatAddresses(coordinator)}`;
  tell(
    `the coordinator carries on; follow with "firefold watch ${rest}", or stop with "firefold cancel"`,
  );
}

export function jobs(ids: string[], settings: Settings): Promise<void> {
  return withCoordinator(settings, (service) =>
    printJobs(service, ids.length > 0 ? ids : [''], settings.json),
  );
}

export function cancel(ids: string[], settings: Settings): Promise<void> {
  return withCoordinator(settings, async (service) => {
    for (const id of ids) {
      const count = await service.cancel(id);
      if (isBatchId(id)) tell(`all ${plural(count, 'job')} of ${id} have ended`);
    }
    const listed = settings.json ? ids : ids.filter((id) => !isBatchId(id));
    if (listed.length > 0) await printJobs(service, listed, settings.json);
  });
}

export function deleteJobs(ids: string[], settings: Settings): Promise<void> {
  return withCoordinator(settings, async (service) => {
    for (const id of ids) {
      const count = await service.delete(id);
      if (settings.json) print(`${printableJson({ deleted: id, jobs: count })}\n`);
      else tell(`deleted ${isBatchId(id) ? `the ${plural(count, 'job')} of ` : ''}${id}`);
    }
  });
}

/** Follows jobs to their results. `prepare` is called once it is sure that those can be written. */
export async function showJobs(
  service: JobService,
  ids: string[],
  settings: Settings,
  defer: Defer,
  prepare?: () => Promise<void>,
): Promise<void> {
  const jobIds: string[] = [];
  const names: string[] = [];
  // Several ids are looked up even without --out, so that a wrong one is told at once.
  for (const id of settings.out === undefined && ids.length === 1 ? [] : ids) {
    for await (const { jobId, spec } of service.list(id)) {
      jobIds.push(jobId);
      names.push(spec.name);
    }
  }
  const fileWriter = fileWriterFor(settings, names.length);
  const output = fileWriter ? undefined : await claimOutput(settings, names, false, defer);
  await prepare?.();
  await output?.begin();
  const showing = {
    ids,
    asJson: settings.json,
    writer: fileWriter ?? output?.writer,
    jobIds,
    stop: stopSignal(),
  };
  const unfinished = await showResults(service, showing);
  if (unfinished.length > 0) tellHowToRejoin(unfinished, settings);
}

export function watch(ids: string[], settings: Settings): Promise<void> {
  return withCoordinator(settings, (service, defer) => showJobs(service, ids, settings, defer));
}
