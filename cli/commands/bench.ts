import {
  type Benchmark,
  benchmarkNamed,
  catalogue,
} from '../../shared/plumbing/benchmarks/catalogue.js';
import { PAPER_ROWS } from '../../shared/plumbing/benchmarks/paper.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { toCsv } from '../../shared/plumbing/formats/csv.js';
import { builtInModel } from '../../shared/science/model/energy-model.js';
import type { JobSpec } from '../../shared/science/search/job-spec.js';
import { printableJson } from '../../shared/text.js';
import type { JobService } from '../../shared/plumbing/transport/links.js';
import type { JobStatus } from '../../shared/science/jobs/job-status.js';
import { CSV_HEADER, renderCsvRow, renderTable, TABLE_KEY } from '../bench/render.js';
import { withSlowSchedule } from '../bench/slow-schedule.js';
import { type InstanceSummary, summarise } from '../bench/summary.js';
import { openJobService } from '../../library/job-service.js';
import { runJobs } from '../../library/run-jobs.js';
import { EnvironmentError } from '../../shared/errors.js';
import { stopSignal } from '../signals.js';
import { recordOf } from '../../library/choices.js';
import { specsOf } from '../../library/specs.js';
import { print, tell, warn } from '../terminal/output.js';
import { progressShower } from '../terminal/progress.js';
import { markdownTable, textTable } from '../terminal/table.js';

interface Group {
  title: string;
  instances: Benchmark[];
}

function groupsNamed(name: string): Group[] {
  const all = catalogue();
  if (name === 'paper') {
    return [4, 5, 6, 7].map((table) => {
      const instances = all.filter(({ id }) => PAPER_ROWS[id]?.table === table);
      return {
        title: `Table ${table}: ${instances[0].energyModel} on the ${instances[0].lattice} lattice`,
        instances,
      };
    });
  }
  const instances = all.filter(({ set }) => set === name);
  return [
    instances.length > 0
      ? { title: name, instances }
      : { title: '', instances: [benchmarkNamed(name)] },
  ];
}

/** Sets each get a table, and single instances share one. */
function groupsOf(names: readonly string[]): Group[] {
  const groups = names.flatMap(groupsNamed);
  const singles = groups.filter(({ title }) => !title).flatMap(({ instances }) => instances);
  return [
    ...groups.filter(({ title }) => title),
    ...(singles.length > 0 ? [{ title: 'Instances', instances: singles }] : []),
  ];
}

function listCatalogue(format: Settings['format']): void {
  const all = catalogue();
  if (format === 'json') return all.forEach((benchmark) => print(`${printableJson(benchmark)}\n`));
  const rows = all.map((b) => [
    b.set,
    b.id,
    b.lattice,
    b.energyModel,
    b.status,
    String(b.sequence.length),
    String(b.reference ?? ''),
  ]);
  const table = [['Set', 'Id', 'Lattice', 'Energy', 'Status', 'Residues', 'Reference'], ...rows];
  if (format === 'csv') print(toCsv(table.map((row) => row.map((cell) => Number(cell) || cell))));
  else print((format === 'text' ? textTable : markdownTable)(table, 5));
  tell('give sets, ids or "paper" to run them, as in: firefold bench hp48-cubic');
}

function specFor(benchmark: Benchmark, given: Settings, run: number): JobSpec {
  const { lattice, status, reference, energyModel } = benchmark;
  // A value that is merely published is so easily beaten that stopping at it would say little.
  const stops = status === 'proven' || (status !== 'published' && !given.pastReference);
  const settings = {
    ...(given.slowSchedule ? withSlowSchedule(given, benchmark) : given),
    lattice,
    target: stops ? reference : undefined,
    seed: (given.seed ?? 1) + run,
    substitute: undefined,
  };
  const [spec] = specsOf([recordOf(benchmark)], {
    settings,
    model: builtInModel(energyModel),
    warn,
  });
  // No time goes to a proof: it is the search that is measured.
  return { ...spec, limits: { ...spec.limits, optimal: false } };
}

/** The runs that finished before `stop`. */
async function runInstance(
  service: JobService,
  benchmark: Benchmark,
  settings: Settings,
  stop: AbortSignal,
): Promise<JobStatus[]> {
  const runs: JobStatus[] = [];
  while (runs.length < settings.runs && !stop.aborted) {
    const show = progressShower();
    for await (const { results, current } of runJobs(
      service,
      [specFor(benchmark, settings, runs.length)],
      stop,
    )) {
      if (current) show(current);
      const failed = results.find(({ stopReason }) => stopReason === 'failed');
      if (failed) {
        throw new EnvironmentError(`the search of ${benchmark.id} failed: ${failed.note}`);
      }
      if (!stop.aborted) runs.push(...results);
    }
  }
  return runs;
}

export async function bench(names: string[], settings: Settings): Promise<void> {
  const format = settings.json ? 'json' : settings.format;
  if (names.length === 0) return listCatalogue(format);
  const groups = groupsOf(names);
  const stop = stopSignal();
  const service = await openJobService(settings);
  try {
    if (format === 'csv') print(CSV_HEADER);
    for (const { title, instances } of groups) {
      const rows: InstanceSummary[] = [];
      for (const benchmark of instances) {
        const runs = await runInstance(service, benchmark, settings, stop);
        if (runs.length === 0) break;
        const row = summarise(benchmark, runs);
        rows.push(row);
        if (format === 'json') print(`${printableJson(row)}\n`);
        else if (format === 'csv') print(renderCsvRow(row));
        else tell(`${row.id}: best ${row.bestEnergy}`);
      }
      if (rows.length > 0 && (format === 'text' || format === 'markdown')) {
        print(renderTable(title, rows, format));
      }
    }
    if (format === 'text' || format === 'markdown') print(TABLE_KEY);
  } finally {
    await service.close();
  }
}
