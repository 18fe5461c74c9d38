import { defaultThreads } from '../node-agent/cpu-quota.js';
import type { Settings } from '../shared/plumbing/config/schema.js';

export function threadsOf(settings: Settings): number {
  return settings.threads ?? defaultThreads();
}
