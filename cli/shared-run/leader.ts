// What one process of a --cluster-dir does besides searching: it coordinates, and prints the results.

import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Doorkeeper } from '../../coordinator/doorkeeper.js';
import { addServices } from '../../coordinator/grpc-services.js';
import type { JobStore } from '../../coordinator/job.js';
import { Office } from '../../coordinator/office.js';
import { followToInterruption } from '../../library/local-jobs.js';
import type { Defer } from '../../shared/lifetime.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { natsTokenFrom } from '../../shared/plumbing/config/secrets.js';
import { SILENT } from '../../shared/plumbing/log/log.js';
import { serveGrpc } from '../../shared/plumbing/transport/grpc-server.js';
import type { FollowedUpdate, Following } from '../../shared/plumbing/transport/links.js';
import { NatsBarriers } from '../../shared/plumbing/transport/nats/barriers.js';
import { findNatsServer, keepNatsServer, withOwnNats } from '../nats-server.js';
import type { ResultWriter } from '../output/writer.js';
import { showResults } from '../show-results.js';
import { tell, TROUBLE_LOG } from '../terminal/output.js';
import type { Meeting } from './meeting.js';

const EVERY_ADDRESS = '0.0.0.0';
/** A signal to all the processes reaches them within this time of each other. */
const SIGNAL_SPREAD_MS = 1500;
const POLL_MS = 50;

async function openNats(
  settings: Settings,
  token: string,
  defer: Defer,
): Promise<{ barriers?: NatsBarriers; natsPort?: number }> {
  const program = settings.nats ? undefined : findNatsServer(settings.natsServer);
  const password = natsTokenFrom(token);
  const natsPort =
    program === undefined
      ? undefined
      : await keepNatsServer(program, password, EVERY_ADDRESS, defer);
  const urls = natsPort ? [`nats://127.0.0.1:${natsPort}`] : [];
  const barriers = settings.nats
    ? await NatsBarriers.open(settings, TROUBLE_LOG)
    : await NatsBarriers.open(withOwnNats(settings, urls, password), SILENT);
  defer(() => barriers?.close());
  return { barriers, natsPort };
}

/** Empty if the settings give none. */
export function limitsText({
  time,
  maxIntervals,
  maxEvaluations,
  stall,
  target,
}: Settings): string {
  return JSON.stringify({ time, maxIntervals, maxEvaluations, stall, target }).slice(1, -1);
}

/** Starts a coordinator, and tells the folder where it is. */
export async function openOffice(
  meeting: Meeting,
  store: JobStore,
  settings: Settings,
  defer: Defer,
): Promise<Office> {
  const token = randomBytes(24).toString('hex');
  const { barriers, natsPort } = await openNats(settings, token, defer);
  const unset = {
    tokenFile: undefined,
    agentToken: undefined,
    agentTokenFile: undefined,
    tlsCert: undefined,
    tlsKey: undefined,
  };
  const doorkeeper = await Doorkeeper.open({ ...settings, ...unset, token }, SILENT);
  defer(() => doorkeeper.close());
  const office = new Office({
    store,
    barriers,
    log: TROUBLE_LOG,
    maxQueue: Infinity,
    keepsPopulations: 'all',
  });
  defer(() => office.close());
  const grpc = await serveGrpc([{ host: EVERY_ADDRESS, port: 0 }], {
    health: { whyNotReady: () => undefined },
    credentials: () => doorkeeper.credentials,
    admit: (...call) => doorkeeper.refusalOf(...call),
    addServices: (server) => addServices(server, () => office.coordinator),
  });
  defer(() => grpc.close());
  meeting.announce({ token, port: grpc.address.port, natsPort, limits: limitsText(settings) });
  tell(
    `this process coordinates, on port ${grpc.address.port}; barriers go over ${barriers ? 'NATS' : "the processes' gRPC streams, since there is no nats-server"}`,
  );
  return office;
}

/** For a process that has been told to stop: whether others carry the run on. */
async function othersGoOn({ coordinator: { roster } }: Office): Promise<boolean> {
  const hasOthers = (): boolean => roster.peers.size > 1;
  for (let waited = 0; hasOthers() && waited < SIGNAL_SPREAD_MS; waited += POLL_MS) {
    await sleep(POLL_MS);
  }
  return hasOthers();
}

/** Resolves once the results are shown, or `stop` has aborted. True if every job has ended. */
export async function showRun(
  office: Office,
  showing: { asJson: boolean; writer?: ResultWriter; stop: AbortSignal; lost: AbortSignal },
): Promise<boolean> {
  const { coordinator } = office;
  const batches = coordinator.queue.allBatches();
  let isHandedOver: boolean | undefined;
  async function* follow(id: string, following?: Following): AsyncGenerator<FollowedUpdate> {
    for await (const update of followToInterruption(coordinator, id, following)) {
      if (update.interrupted && showing.lost.aborted) return;
      // Only the last process to leave prints an unfinished result, but each one writes its files.
      if (update.interrupted) isHandedOver ??= await othersGoOn(office);
      yield update;
    }
  }
  const unfinished = await showResults(
    { follow },
    {
      ...showing,
      prints: () => !isHandedOver,
      ids: batches.map(({ id }) => id),
      jobIds: batches.flatMap(({ jobIds }) => jobIds),
    },
  );
  return unfinished.length === 0;
}
