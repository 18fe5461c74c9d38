import { LIMITS } from '../../limits.js';

/** Whether these are a first temperature, a last one, and a count. */
export function areTemperatures([from, to, count, ...rest]: readonly number[]): boolean {
  const isCount = Number.isInteger(count) && count >= 1 && count <= LIMITS.maxTemperatures;
  return rest.length === 0 && from >= 1e-6 && to >= from && to <= 1e9 && isCount;
}
