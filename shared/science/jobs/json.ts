// Specs and folds as JSON, for leases and the journal. The readers trust nothing.

import { InputError } from '../../errors.js';
import type { Fold } from '../model/conformation.js';
import type { EnergyModel } from '../model/energy-model.js';
import type { JobSpec } from '../search/job-spec.js';

function malformed(): never {
  throw new InputError('a field is missing or of the wrong type');
}

export function fieldsIn(json: unknown): Record<string, unknown> {
  return typeof json === 'object' && json ? (json as Record<string, unknown>) : malformed();
}

export function numberIn(json: unknown): number {
  return typeof json === 'number' && Number.isFinite(json) ? json : malformed();
}

export function countIn(json: unknown): number {
  const count = numberIn(json);
  return Number.isInteger(count) && count >= 0 ? count : malformed();
}

export function textIn(json: unknown, pattern: RegExp): string {
  return typeof json === 'string' && pattern.test(json) ? json : malformed();
}

export function listIn<T>(
  json: unknown,
  most: number,
  read: (item: unknown, at: number) => T,
): T[] {
  return Array.isArray(json) && json.length <= most ? json.map(read) : malformed();
}

export function bytesIn(json: unknown): Uint8Array {
  // A copy, because a small Buffer would take its whole pool along to another thread.
  return typeof json === 'string' ? new Uint8Array(Buffer.from(json, 'base64')) : malformed();
}

export function bytesToJson(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');
}

export function foldIn(json: unknown): Fold {
  const { conformation, energy } = fieldsIn(json);
  return { conformation: bytesIn(conformation), energy: numberIn(energy) };
}

export function foldToJson({ conformation, energy }: Fold): object {
  return { conformation: bytesToJson(conformation), energy };
}

/** A spec as JSON. The caller supplies the energy model, so that it can use a shorter form. */
export interface SpecJson<Model> extends Omit<JobSpec, 'start' | 'energyModel'> {
  start: string;
  energyModel: Model;
}

export function specToJson<Model>(spec: JobSpec, energyModel: Model): SpecJson<Model> {
  return { ...spec, energyModel, start: bytesToJson(spec.start) };
}

/** Does not check the spec, so it is only for JSON that a coordinator wrote. */
export function specFromJson(json: SpecJson<unknown>, energyModel: EnergyModel): JobSpec {
  return { ...json, energyModel, start: bytesIn(json.start) };
}
