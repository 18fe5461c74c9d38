// How energies are sorted into levels. Level 0 is the lowest energy that is known, and each other level
// a bin. The bins follow from the chain and its model alone, so that all runs of it share them.

import { immediateBound } from '../exact/bounds.js';
import type { TallyingCalls } from '../kernel/calls.js';
import type { Kernel } from '../kernel/kernel.js';
import { ENERGY_UNIT } from '../model/energy-model.js';
import type { Protein } from '../model/protein.js';
import { commonUnit, contactEnergiesIn } from '../model/spectrum.js';
import { possibleContacts } from '../search/swarm/contacts.js';
import { type EnergyScale, energyScales } from '../search/swarm/temperatures.js';

/** The kernel has room for this many bins, the ground state, and one more bin at each end. */
const MOST_BINS = 1024;
/**
 * As a share of the matrix's contrast. At the temperature of folding, kT then spans at least two or
 * three bins.
 */
const WIDEST_BIN = 0.25;

/**
 * The bins need to cover energies only up to this many contrasts for each residue. Only strong
 * repulsions go higher, and those energies share the last bin.
 */
const COVERED_PER_RESIDUE = 2;

export interface Bins {
  /** Every energy is a multiple of this. If `width` equals it, each bin holds one energy. */
  unit: number;
  width: number;
  /** The least energy of level 1. */
  start: number;
  levels: number;
  /** Whether the last level also takes all higher energies. */
  overflows: boolean;
  scale: EnergyScale;
}

const binsByProtein = new WeakMap<Protein, Bins>();

/** The next in the series 1, 2, 5, 10, 20 and so on. */
function nextRound(multiple: number): number {
  return String(multiple).startsWith('2') ? 2.5 * multiple : 2 * multiple;
}

function chooseBins(protein: Protein): Bins {
  const contacts = possibleContacts(protein);
  const energies = contactEnergiesIn(protein);
  const unit = commonUnit(energies);
  const isFlat = contacts.energies.flat().every((energy) => energy === 0);
  const scale = isFlat ? { mean: 0, contrast: ENERGY_UNIT } : energyScales(contacts).fine;
  const mirrored = {
    ...protein,
    model: { ...protein.model, contacts: protein.model.contacts.map((energy) => -energy) },
  };
  const [lowest, highest] = [immediateBound(protein).energy, -immediateBound(mirrored).energy];
  const covered = Math.min(
    highest,
    Math.max(-lowest, COVERED_PER_RESIDUE * protein.kinds.length * scale.contrast),
  );
  let multiple = 1;
  while (
    (!isFlat && nextRound(multiple) * unit <= WIDEST_BIN * scale.contrast) ||
    covered - lowest > MOST_BINS * multiple * unit
  ) {
    multiple = nextRound(multiple);
  }
  const width = multiple * unit;
  // Each bin is centred on a multiple of its width.
  const below = Math.floor(multiple / 2) * unit;
  const start = Math.floor((lowest + below) / width) * width - below;
  const needed = 2 + Math.floor((highest - start) / width);
  return {
    unit,
    width,
    start,
    levels: Math.min(needed, MOST_BINS + 3),
    overflows: needed > MOST_BINS + 3,
    scale,
  };
}

export function binsOf(protein: Protein): Bins {
  const bins = binsByProtein.get(protein) ?? chooseBins(protein);
  binsByProtein.set(protein, bins);
  return bins;
}

/** Must agree with `levelOf` in the kernel's tallies.ts. */
export function levelOf({ start, width, levels }: Bins, ground: number, energy: number): number {
  return energy <= ground ? 0 : Math.min(levels - 1, 1 + Math.floor((energy - start) / width));
}

export function startOf({ start, width }: Bins, ground: number, level: number): number {
  return level === 0 ? ground : start + (level - 1) * width;
}

/**
 * The energy that is shown for a level: its bin's centre. For the bin that contains the ground
 * state, it is the middle of the part above that state.
 */
export function labelOf(bins: Bins, ground: number, level: number): number {
  const { unit, width } = bins;
  const start = startOf(bins, ground, level);
  if (level === 0) return ground;
  return start > ground
    ? start + Math.floor(width / unit / 2) * unit
    : (ground + start + width) / 2;
}

/**
 * A level's sums over its conformations or samples: their count, their energy above the level's
 * start, n² Rg², and their squared end-to-end distance.
 */
export type Sums<Value = number> = [count: Value, excess: Value, gyration: Value, ends: Value];

/** Reads the sums of the levels that the kernel has met since `defineLevels`. */
export function sumsIn<Calls extends TallyingCalls>(
  kernel: Kernel<Calls>,
  { levels }: Bins,
): [level: number, sums: Sums<bigint>][] {
  const all = new BigInt64Array(
    kernel.calls.memory.buffer,
    kernel.calls.talliesAddress(),
    4 * levels,
  );
  const met: [number, Sums<bigint>][] = [];
  for (let level = 0; level < levels; level++) {
    const at = 4 * level;
    if (all[at] > 0n) met.push([level, [all[at], all[at + 1], all[at + 2], all[at + 3]]]);
  }
  return met;
}

/** Whether a level may hold more than one energy. */
export function isBinned({ unit, width, overflows }: Bins): boolean {
  return width > unit || overflows;
}
