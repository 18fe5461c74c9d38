import { MATRIX_ALPHABET, PUBLISHED_TRIANGLES } from './published-matrices.js';
import { isHpSequence } from './residues.js';

/** Energies are whole millionths inside Firefold, so that sums are exact. */
export const ENERGY_UNIT = 1e6;
/** Keeps a contact energy within 32 bits. */
export const MAX_CONTACT_ENERGY = 1000;

export interface EnergyModel {
  name: string;
  /** One capital letter per kind of residue. */
  alphabet: string;
  /** The symmetric matrix of contact energies, row by row, in millionths. */
  contacts: number[];
}

export function toMillionths(energy: number): number {
  // Adding zero turns −0 into 0.
  return Math.round(energy * ENERGY_UNIT) + 0;
}

export function fromMillionths(millionths: number): number {
  return millionths / ENERGY_UNIT;
}

const TRIANGLES: Record<string, { alphabet: string; entries: string }> = {
  hp: { alphabet: 'HP', entries: '-1  0 0' },
  hp211: { alphabet: 'HP', entries: '-2  -1 -1' },
  hpnx: { alphabet: 'HPNX', entries: '-4  0 1  0 -1 1  0 0 0 0' },
  ...Object.fromEntries(
    Object.entries(PUBLISHED_TRIANGLES).map(([name, entries]) => [
      name,
      { alphabet: MATRIX_ALPHABET, entries },
    ]),
  ),
};

export const BUILT_IN_MODEL_NAMES = Object.keys(TRIANGLES);

function modelFromTriangle(name: string): EnergyModel {
  const triangle = TRIANGLES[name];
  const entries = triangle.entries.trim().split(/\s+/).map(Number);
  const size = triangle.alphabet.length;
  const contacts = Array.from({ length: size * size }, (_, cell) => {
    const row = Math.max(Math.floor(cell / size), cell % size);
    const column = Math.min(Math.floor(cell / size), cell % size);
    return toMillionths(entries[(row * (row + 1)) / 2 + column]);
  });
  return { name, alphabet: triangle.alphabet, contacts };
}

const builtInModels = new Map<string, EnergyModel>();

function modelNamed(name: string): EnergyModel {
  const model = builtInModels.get(name) ?? modelFromTriangle(name);
  builtInModels.set(name, model);
  return model;
}

export function builtInModel(name: string): EnergyModel | undefined {
  return BUILT_IN_MODEL_NAMES.includes(name) ? modelNamed(name) : undefined;
}

export function defaultModel(sequence: string): EnergyModel {
  return modelNamed(isHpSequence(sequence) ? 'hp' : 'mj');
}

function isSameModel(a: EnergyModel, b: EnergyModel | undefined): boolean {
  if (a === b) return true;
  const isAlike =
    a.name === b?.name && a.alphabet === b.alphabet && a.contacts.length === b.contacts.length;
  return isAlike && a.contacts.every((contact, cell) => contact === b.contacts[cell]);
}

export function isBuiltIn(model: EnergyModel): boolean {
  return isSameModel(model, builtInModel(model.name));
}

/** For sending: a built-in model needs only its name. */
export function abridged(model: EnergyModel): EnergyModel {
  return isBuiltIn(model) ? { name: model.name, alphabet: '', contacts: [] } : model;
}

let latestReceived: EnergyModel | undefined;

/**
 * Undoes `abridged`. Equal models that arrive in a row become one object, so a batch holds its
 * matrix once.
 */
export function receivedModel(model: EnergyModel): EnergyModel {
  if (!model.alphabet) return builtInModel(model.name) ?? model;
  if (!latestReceived || !isSameModel(model, latestReceived)) latestReceived = model;
  return latestReceived;
}

/** Whether the model knows H and P alone, so that amino acids must be mapped to them. */
export function isTwoLetterModel(model: EnergyModel): boolean {
  return model.alphabet === 'HP' || model.alphabet === 'PH';
}

/** The contact energy of two kinds, which are indices into the alphabet. */
export function contactEnergy(model: EnergyModel, a: number, b: number): number {
  return model.contacts[a * model.alphabet.length + b];
}
