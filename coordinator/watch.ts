import type { JobStatus } from '../shared/science/search/job-status.js';
import type { Coordinator } from './coordinator.js';
import type { Job } from './job.js';

const STATUS_EVERY_MS = 200;

/** Shows a job's status until it ends or `signal` aborts, and resolves with the last one. */
export async function watchJob(
  coordinator: Coordinator,
  jobId: string,
  show: (status: JobStatus) => void,
  signal?: AbortSignal,
): Promise<JobStatus> {
  const job = coordinator.queue.find(jobId);
  while (!job.stopReason && !signal?.aborted) {
    show(coordinator.statusOf(job));
    await nextLook(coordinator, job, signal);
  }
  return coordinator.statusOf(job);
}

function nextLook(coordinator: Coordinator, job: Job, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    // Showing the status may itself have ended the wait.
    if (job.stopReason || signal?.aborted) return resolve();
    const wake = (): void => {
      clearTimeout(timer);
      coordinator.off('ended', wake);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, STATUS_EVERY_MS);
    coordinator.on('ended', wake);
    signal?.addEventListener('abort', wake);
  });
}
