import { isBenchmarkId } from '../../shared/plumbing/benchmarks/catalogue.js';
import { formatAddress } from '../../shared/plumbing/config/parsers.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { InputError } from '../../shared/errors.js';
import { readTextOrFile } from '../../shared/plumbing/files/read-file.js';
import { parseFold } from '../../shared/plumbing/formats/read-fold.js';
import { shellWord } from '../../shared/plumbing/formats/replay.js';
import { parseSequences } from '../../shared/plumbing/formats/sequences.js';
import { withCleanup } from '../../shared/lifetime.js';
import { fromMillionths } from '../../shared/science/model/energy-model.js';
import { populationOf } from '../../shared/science/search/algorithms.js';
import type { JobSpec } from '../../shared/science/search/job-spec.js';
import { formatSeconds, listOf, plural, printableJson } from '../../shared/text.js';
import { followJobs } from '../follow-jobs.js';
import { openJobService, threadsOf } from '../../library/job-service.js';
import { claimOutput } from '../output-directory.js';
import { readChoices } from '../read-choices.js';
import { stopSignal } from '../signals.js';
import { hasLimit, specsOf } from '../../library/specs.js';
import { print, tell, TROUBLE_LOG, warn } from '../terminal/output.js';
import { tellHowToRejoin } from './jobs.js';

async function readSpecs(input: string | undefined, given: Settings): Promise<JobSpec[]> {
  if ((input === undefined) === (given.benchmark === undefined)) {
    throw new InputError(
      'give one of: a sequence, a file, "-" for standard input, or --benchmark ID',
    );
  }
  if (input !== undefined && isBenchmarkId(input)) {
    warn(`${input} is not taken as a benchmark; for that, write --benchmark ${input}`);
  }
  const { benchmark, ...choices } = await readChoices(given);
  const records = benchmark ? [benchmark] : await readTextOrFile(input ?? '', parseSequences);
  const start =
    given.start === undefined ? undefined : await readTextOrFile(given.start, parseFold);
  return specsOf(records, choices, start);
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

export async function fold(words: string[], settings: Settings): Promise<void> {
  const { coordinator, detach, out, json } = settings;
  if (detach && !coordinator) {
    throw new InputError('--detach needs a cluster; add --coordinator HOST:PORT');
  }
  if (detach && out) {
    throw new InputError(
      '--detach writes no files; get them later with "firefold watch JOB --out DIR"',
    );
  }
  if (words.length > 1) {
    throw new InputError('give one sequence or file; put quotes around a sequence with spaces');
  }
  const specs = await readSpecs(words.at(0), settings);
  await withCleanup(async (defer) => {
    const output = await claimOutput(settings, specs, defer);
    const stop = stopSignal();
    const service = await openJobService(settings, { store: output?.store, log: TROUBLE_LOG });
    defer(() => service.close());
    tell(describePlan(specs, settings));
    const jobIds = await service.submit(specs);
    output?.discardEarlierRun();
    if (detach) {
      jobIds.forEach((jobId, at) =>
        print(`${json ? printableJson({ jobId, id: specs[at].name }) : jobId}\n`),
      );
      return;
    }
    if (coordinator) tell(`submitted as ${jobIds.join(' ')}`);
    const unfinished = await followJobs(service, settings, {
      jobIds,
      folders: output?.folders,
      stop,
    });
    if (unfinished.length === 0) return;
    if (coordinator) tellHowToRejoin(unfinished, settings);
    else if (out !== undefined) tell(`continue with: firefold resume ${shellWord(out)}`);
  });
}
