import type { Settings } from '../shared/plumbing/config/schema.js';
import type { JobService, RemoteJobService } from '../shared/plumbing/transport/links.js';
import { type LocalOptions, startLocalJobs } from './local-jobs.js';
import { threadsOf } from './threads.js';

/** gRPC is loaded only here, because it would double the time that a local run takes to start. */
export async function connectToCoordinator(settings: Settings): Promise<RemoteJobService> {
  const { RemoteJobs } = await import('../shared/plumbing/transport/grpc-jobs.js');
  return RemoteJobs.connect(settings);
}

/** The coordinator that the settings name, or else one in this process. */
export function openJobService(
  settings: Settings,
  local: Omit<LocalOptions, 'threads'> = {},
): Promise<JobService> {
  if (settings.coordinator) return connectToCoordinator(settings);
  return startLocalJobs({ ...local, threads: threadsOf(settings) });
}
