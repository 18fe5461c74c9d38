import { runCoordinator } from '../../coordinator/service.js';
import { runAgent } from '../../node-agent/service.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { createLog } from '../../shared/plumbing/log/winston-log.js';
import { stopSignal } from '../signals.js';

export function coordinator(_words: string[], settings: Settings): Promise<void> {
  return runCoordinator(settings, createLog('coordinator', settings), stopSignal());
}

export function agent(_words: string[], settings: Settings): Promise<void> {
  return runAgent(settings, createLog('agent', settings), stopSignal());
}
