import { StateDirectory } from '../../coordinator/storage/state-directory.js';
import { formatAddress } from '../../shared/config/parsers.js';
import type { Settings } from '../../shared/config/schema.js';
import { InputError } from '../../shared/errors.js';
import { readTextOrFile } from '../../shared/files/read-file.js';
import { parseFold } from '../../shared/formats/read-fold.js';
import { shellWord } from '../../shared/formats/replay.js';
import { parseSequences } from '../../shared/formats/sequences.js';
import { withCleanup } from '../../shared/lifetime.js';
import { fromMillionths } from '../../shared/model/energy-model.js';
import { populationOf } from '../../shared/search/algorithms.js';
import type { JobSpec } from '../../shared/search/job-spec.js';
import { formatSeconds, listOf, plural, printableJson } from '../../shared/text.js';
import { followJobs } from '../follow-jobs.js';
import { openJobService, threadsOf } from '../job-service.js';
import { alreadyUsed, foldersFor, refuseToOverwrite } from '../result-files.js';
import { stopSignal } from '../signals.js';
import { applyBenchmark, hasLimit, loadEnergyModel, specsOf } from '../specs.js';
import { print, tell, TROUBLE_LOG, warn } from '../terminal/output.js';
import { tellHowToRejoin } from './jobs.js';

async function readSpecs(input: string | undefined, given: Settings): Promise<JobSpec[]> {
  if ((input === undefined) === (given.benchmark === undefined)) {
    throw new InputError(
      'give one of: a sequence, a file, "-" for standard input, or --benchmark ID',
    );
  }
  const benchmark =
    given.benchmark === undefined ? undefined : applyBenchmark(given, given.benchmark);
  const settings = benchmark?.settings ?? given;
  const model = settings.energy === undefined ? undefined : await loadEnergyModel(settings.energy);
  const records = benchmark
    ? [benchmark.record]
    : await readTextOrFile(input ?? '', parseSequences);
  const start =
    settings.start === undefined ? undefined : await readTextOrFile(settings.start, parseFold);
  return specsOf(records, { settings, model, warn }, start);
}

function describePlan(specs: readonly JobSpec[], settings: Settings): string {
  const [spec] = specs;
  const { target, seconds, intervals, evaluations } = spec.limits;
  const threads = threadsOf(settings);
  const where = settings.coordinator
    ? `on ${formatAddress(settings.coordinator)}`
    : `${plural(populationOf(spec, threads), 'member')} on ${plural(threads, 'thread')}`;
  const limits = [
    target === undefined ? [] : `energy ${fromMillionths(target)}`,
    intervals === undefined ? [] : plural(intervals, 'interval'),
    evaluations === undefined ? [] : plural(evaluations, 'evaluation'),
    seconds === undefined
      ? []
      : formatSeconds(seconds) + (hasLimit(settings) ? '' : ' (the default; see --time)'),
  ].flat();
  return `folding ${plural(specs.length, 'sequence')}: ${spec.algorithm}, seed ${spec.seed}, ${where}, until ${listOf(limits)}`;
}

/** Takes the directory for this run, before any search, so that a bad one costs nothing. */
async function claimOutput(
  directory: string,
  folders: readonly string[],
  force: boolean,
): Promise<StateDirectory> {
  const store = await StateDirectory.open(directory);
  try {
    const earlier = StateDirectory.jobIds(directory);
    if (!force && earlier.length > 0) {
      throw alreadyUsed(
        directory,
        `continue them with "firefold resume ${shellWord(directory)}", `,
      );
    }
    if (!force) refuseToOverwrite(folders);
    for (const jobId of earlier) store.remove(jobId);
    return store;
  } catch (error) {
    store.close();
    throw error;
  }
}

export async function fold(words: string[], settings: Settings): Promise<void> {
  const { coordinator, detach, out, json } = settings;
  if (detach && !coordinator)
    throw new InputError('--detach needs a cluster; add --coordinator HOST:PORT');
  if (detach && out)
    throw new InputError(
      '--detach writes no files; get them later with "firefold watch JOB --out DIR"',
    );
  if (words.length > 1)
    throw new InputError('give one sequence or file; put quotes around a sequence with spaces');
  const specs = await readSpecs(words.at(0), settings);
  const folders =
    out === undefined
      ? undefined
      : foldersFor(
          out,
          specs.map(({ name }) => name),
        );

  await withCleanup(async (defer) => {
    const store =
      out === undefined ? undefined : await claimOutput(out, folders ?? [], settings.force);
    defer(() => store?.close());
    const stop = stopSignal();
    const service = await openJobService(settings, { store, log: TROUBLE_LOG });
    defer(() => service.close());
    tell(describePlan(specs, settings));
    const jobIds = await service.submit(specs);
    if (detach) {
      jobIds.forEach((jobId, at) =>
        print(`${json ? printableJson({ jobId, id: specs[at].name }) : jobId}\n`),
      );
      return;
    }
    if (coordinator) tell(`submitted as ${jobIds.join(' ')}`);
    const unfinished = await followJobs(service, settings, { jobIds, folders, stop });
    if (unfinished.length === 0) return;
    if (coordinator) tellHowToRejoin(unfinished, settings);
    else if (out !== undefined) tell(`continue with: firefold resume ${shellWord(out)}`);
  });
}
