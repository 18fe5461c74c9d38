// Carries gRPC calls to the coordinator. doorkeeper.ts has checked their tokens by then.

import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import {
  type sendUnaryData,
  type Server,
  type ServerDuplexStream,
  type ServiceDefinition,
  status as Code,
  type StatusObject,
  type UntypedServiceImplementation,
} from '@grpc/grpc-js';
import { inBatches } from '../shared/batches.js';
import { EnvironmentError, InputError, messageOf, UnavailableError } from '../shared/errors.js';
import { nextTurn } from '../shared/pacing.js';
import { NO_LEADER, type Report } from '../shared/plumbing/transport/messages.js';
import { Agents, Jobs } from '../shared/plumbing/transport/proto.js';
import { checkBounds } from '../shared/plumbing/transport/request-bounds.js';
import {
  abridgedSpec,
  decodeAgentMessage,
  decodeLimits,
} from '../shared/plumbing/transport/wire.js';
import type { JobStatus, Submission } from '../shared/science/jobs/job-status.js';
import type { Coordinator } from './coordinator.js';
import { followJobs } from './follow.js';
import { noSuchJob } from './job.js';
import { pacedOutlet, readPaced } from './paced-streams.js';
import { ScoringPool } from './scoring-pool.js';
import { statusesOf, statusOf } from './status.js';
import { submit } from './submissions.js';

interface Method<Request> {
  requestType: { type: object };
  requestDeserialize(bytes: Buffer): Request;
}

const IDS_AT_ONCE = 2000;

type Messages = (gone: AbortSignal) => AsyncIterable<object>;

const asIs = (bytes: Buffer): Buffer => bytes;

/** The handlers get bytes, because grpc-js would decode a message before anything could bound it. */
function withoutDecoding(service: ServiceDefinition): ServiceDefinition {
  return Object.fromEntries(
    Object.entries(service).map(([name, method]) => [
      name,
      { ...method, requestDeserialize: asIs },
    ]),
  );
}

/** Encoded messages may be joined, so a long list of ids is encoded a part at a time. */
async function encodeSubmission({ batchId, jobIds }: Submission): Promise<Buffer> {
  const parts: Buffer[] = [];
  for (const some of inBatches(jobIds, IDS_AT_ONCE)) {
    if (parts.length > 0) await nextTurn();
    parts.push(Jobs.service.Submit.responseSerialize({ batchId, jobIds: some }));
  }
  return Buffer.concat(parts);
}

function decode<Request>(method: Method<Request>, bytes: Buffer): Request {
  checkBounds((method.requestType.type as { name: string }).name, bytes);
  return method.requestDeserialize(bytes);
}

function codeFor(error: unknown): Code {
  if (error instanceof InputError) return Code.INVALID_ARGUMENT;
  if (error instanceof UnavailableError) return Code.UNAVAILABLE;
  return error instanceof EnvironmentError ? Code.FAILED_PRECONDITION : Code.UNKNOWN;
}

function toStatus(error: unknown): Partial<StatusObject> {
  return { code: codeFor(error), details: messageOf(error) };
}

/** A client that does not read holds up its own stream, rather than fill the coordinator's memory. */
async function send(stream: Writable, messages: Messages): Promise<void> {
  const gone = new AbortController();
  stream.on('cancelled', () => gone.abort());
  for await (const message of messages(gone.signal)) {
    if (gone.signal.aborted) return;
    if (!stream.write(message)) await once(stream, 'drain', { signal: gone.signal });
  }
  stream.end();
}

function abridgedStatus(status: JobStatus): JobStatus {
  return { ...status, spec: abridgedSpec(status.spec) };
}

/** Refuses the id of a batch. */
function jobIdIn({ queue }: Coordinator, { jobId }: { jobId: string }): string {
  if (queue.entry(jobId)) return jobId;
  throw noSuchJob(jobId);
}

function serveAgent(
  { roster, scheduler }: Coordinator,
  scoring: ScoringPool,
  stream: ServerDuplexStream<Buffer, object>,
): void {
  const inlet = roster.accept(pacedOutlet(stream));
  // Later messages may overtake a report that is being scored, which the protocol allows.
  const receiveReport = (report: Report): void => {
    const spec = scheduler.runs.get(report.jobId)?.job.spec;
    const verdict = spec && scoring.vouchFor(report, spec);
    if (verdict) {
      void verdict.then((isScored) => inlet.receive({ report: { ...report, isScored } }));
    } else inlet.receive({ report });
  };
  const receive = (bytes: Buffer): void => {
    let message;
    try {
      message = decodeAgentMessage(decode(Agents.service.Work, bytes));
    } catch (error) {
      return inlet.refuse(`the agent sent a malformed report (${messageOf(error)})`);
    }
    if (message && 'report' in message) receiveReport(message.report);
    else if (message) inlet.receive(message);
  };
  readPaced(stream, receive, () => inlet.closed());
}

/** `current` gives the coordinator while this process leads. */
export function addServices(server: Server, current: () => Coordinator | undefined): void {
  const scoring = new ScoringPool();
  const leading = (): Coordinator => {
    const coordinator = current();
    if (!coordinator) throw new UnavailableError(NO_LEADER);
    return coordinator;
  };
  const answering =
    <Call>(handle: (coordinator: Coordinator, call: Call) => Promise<object>) =>
    (call: Call, answer: sendUnaryData<object>): void => {
      const run = async (): Promise<void> => answer(null, await handle(leading(), call));
      run().catch((error: unknown) => answer(toStatus(error)));
    };
  const unary = <Request>(
    method: Method<Request>,
    handle: (coordinator: Coordinator, request: Request) => Promise<object>,
  ): UntypedServiceImplementation[string] =>
    answering((coordinator, call: { request: Buffer }) =>
      handle(coordinator, decode(method, call.request)),
    );
  const streaming =
    <Request>(
      method: Method<Request>,
      handle: (
        coordinator: Coordinator,
        request: Request,
        gone: AbortSignal,
      ) => AsyncIterable<object>,
    ) =>
    (stream: Writable & { request: Buffer }): void => {
      send(stream, (gone) => handle(leading(), decode(method, stream.request), gone)).catch(
        (error: unknown) => stream.emit('error', toStatus(error)),
      );
    };

  server.addService(withoutDecoding(Agents.service), {
    Work: (stream: ServerDuplexStream<Buffer, object>) => {
      const coordinator = current();
      if (coordinator) serveAgent(coordinator, scoring, stream);
      else stream.emit('error', { code: Code.UNAVAILABLE, details: NO_LEADER });
    },
  });
  const { Cancel, CancelBatch, Delete, Resume, List, Watch, Follow } = Jobs.service;
  const jobs = withoutDecoding(Jobs.service);
  const [Submit, SubmitBatch] = [jobs.Submit, jobs.SubmitBatch].map((method) => ({
    ...method,
    responseSerialize: asIs,
  }));
  server.addService(
    { ...jobs, Submit, SubmitBatch },
    {
      Submit: answering((coordinator, call: { request: Buffer }) =>
        submit(coordinator, [call.request]).then(encodeSubmission),
      ),
      SubmitBatch: answering((coordinator, call: Readable) =>
        submit(coordinator, call).then(encodeSubmission),
      ),
      Cancel: unary(Cancel, async (coordinator, request) => {
        await coordinator.cancel(jobIdIn(coordinator, request));
        return statusOf(coordinator, request.jobId);
      }),
      CancelBatch: unary(CancelBatch, async (coordinator, { id }) => ({
        jobs: await coordinator.cancel(id),
      })),
      Delete: unary(Delete, async (coordinator, { id }) => ({
        jobs: await coordinator.delete(id),
      })),
      Resume: unary(Resume, async (coordinator, { id, limits, ...flags }) => ({
        jobs: await coordinator.resume(id, { ...flags, limits: decodeLimits(limits) }),
      })),
      List: streaming(List, async function* (coordinator, { id }) {
        for await (const status of statusesOf(coordinator, id)) yield { ...status, trace: [] };
      }),
      Watch: streaming(Watch, async function* (coordinator, request, signal) {
        const id = jobIdIn(coordinator, request);
        for await (const { results, current } of followJobs(coordinator, id, { signal })) {
          yield* current && current.state !== 'ended' ? [current] : results;
        }
      }),
      Follow: streaming(Follow, async function* (coordinator, { id, cursor }, signal) {
        for await (const update of followJobs(coordinator, id, { cursor, signal })) {
          const { results, current } = update;
          yield {
            ...update,
            results: results.map(abridgedStatus),
            current: current && abridgedStatus(current),
          };
        }
      }),
    },
  );
}
