// A unit as text, for sending. Only the thread that runs the unit has to parse it.

import { abridged, type EnergyModel, receivedModel } from '../model/energy-model.js';
import type { JobSpec } from '../search/job-spec.js';
import { specFromJson, type SpecJson, specToJson } from './json.js';
import type { KindOf, UnitTools } from './kind.js';

export function unitText(spec: JobSpec, input: unknown): string {
  return JSON.stringify({
    spec: specToJson({ ...spec, native: undefined }, abridged(spec.energyModel)),
    input,
  });
}

export function runUnitText(
  text: string,
  kindOf: KindOf,
  tools: UnitTools,
): { answer: string; evaluations: number } {
  const unit = JSON.parse(text) as { spec: SpecJson<EnergyModel>; input: unknown };
  const spec = specFromJson(unit.spec, receivedModel(unit.spec.energyModel));
  const { answer, evaluations } = kindOf(spec).run(spec, unit.input, tools);
  return { answer: JSON.stringify(answer), evaluations };
}
