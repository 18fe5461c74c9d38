// What --benchmark, --energy and --native stand for.

import { existsSync } from 'node:fs';
import path from 'node:path';
import { type Benchmark, benchmarkNamed } from '../shared/plumbing/benchmarks/catalogue.js';
import type { Settings } from '../shared/plumbing/config/schema.js';
import { InputError } from '../shared/errors.js';
import { namesFile, readTextFile } from '../shared/plumbing/files/read-file.js';
import { parseInlineMatrix, SHORTENED_PATH } from '../shared/plumbing/formats/inline-matrix.js';
import { parseMatrix } from '../shared/plumbing/formats/matrix.js';
import type { SequenceRecord } from '../shared/plumbing/formats/sequences.js';
import { LIMITS } from '../shared/limits.js';
import {
  BUILT_IN_MODEL_NAMES,
  builtInModel,
  type EnergyModel,
} from '../shared/science/model/energy-model.js';
import { listOf, quote, shorten } from '../shared/text.js';
import { type Choices, recordOf } from '../library/choices.js';
import { readStructure } from '../library/structures.js';
import { warn } from './terminal/output.js';

/** A built-in model by its name, or else a matrix file, or a matrix spelt out. */
async function loadEnergyModel(energy: string): Promise<EnergyModel> {
  const builtIn = builtInModel(energy.toLowerCase());
  if (builtIn) return builtIn;
  if (!existsSync(energy)) {
    const inline = parseInlineMatrix(energy);
    if (inline) return inline;
    const models = listOf([...BUILT_IN_MODEL_NAMES, 'a matrix file']);
    throw new InputError(`the energy ${quote(energy)} is no model and no file; use ${models}`);
  }
  const name =
    energy.length > LIMITS.maxNameLength ? SHORTENED_PATH + path.basename(energy) : energy;
  return readTextFile(energy, (text) =>
    parseMatrix(text, shorten(name, LIMITS.maxNameLength), warn),
  );
}

/** The benchmark's lattice, model and target, where the user has named none. */
function withBenchmark(settings: Settings, benchmark: Benchmark): Settings {
  const { lattice = benchmark.lattice, energy = benchmark.energyModel } = settings;
  const isAsPublished =
    lattice === benchmark.lattice && energy === benchmark.energyModel && !settings.substitute;
  // Only a proven reference may stop a run that did not ask for it.
  const optimum = isAsPublished && benchmark.status === 'proven' ? benchmark.reference : undefined;
  return { ...settings, lattice, energy, target: settings.target ?? optimum };
}

export async function readChoices(
  given: Settings,
): Promise<Choices & { benchmark?: SequenceRecord }> {
  const benchmark =
    given.benchmark === undefined ? undefined : benchmarkNamed(given.benchmark, given.lattice);
  const settings = benchmark ? withBenchmark(given, benchmark) : given;
  const model = settings.energy === undefined ? undefined : await loadEnergyModel(settings.energy);
  const chains =
    settings.native === undefined
      ? undefined
      : await readTextFile(settings.native, (text) => readStructure(text, settings.chain, warn));
  return { settings, model, chains, warn, benchmark: benchmark && recordOf(benchmark) };
}

/** Most words are also peptides, so the name of a missing file would be folded without a word. */
export function warnOfBareWord(argument: string): void {
  if (!/^[A-Z]?[a-z]+$/.test(argument) || /^[hp]+$/i.test(argument) || namesFile(argument)) return;
  warn(
    `there is no file ${quote(argument)}, so that word is read as a sequence; write a sequence in capitals to silence this`,
  );
}
