// Takes in a submission a little at a time, so that a large one holds nothing else up.

import type { SubmitRequest__Output } from '../proto/generated/firefold/v1/SubmitRequest.js';
import { InputError } from '../shared/errors.js';
import { LIMITS } from '../shared/limits.js';
import { nextTurn } from '../shared/pacing.js';
import { Jobs } from '../shared/plumbing/transport/proto.js';
import { boundedParts } from '../shared/plumbing/transport/request-bounds.js';
import { decodeSpec } from '../shared/plumbing/transport/wire.js';
import type { Submission } from '../shared/science/jobs/job-status.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';
import { plural } from '../shared/text.js';
import type { Coordinator } from './coordinator.js';

const SPECS_PER_TURN = 200;
/** For all the submissions that are on their way in, together. */
const MOST_HELD_BYTES = 320e6;

const NO_START = new Uint8Array(0);

let heldBytes = 0;

/** Roughly, of the heap. Specs that follow each other share their model if they can. */
function memoryOf({ name, description, sequence, ...spec }: JobSpec, before?: JobSpec): number {
  const contacts = spec.energyModel === before?.energyModel ? 0 : spec.energyModel.contacts.length;
  const text = name.length + description.length + sequence.length + (spec.schedule?.length ?? 0);
  return 800 + text + spec.start.length + 8 * (contacts + (spec.native?.length ?? 0));
}

/** `requests` are SubmitRequests that have not been decoded. */
export async function submit(
  coordinator: Coordinator,
  requests: AsyncIterable<Buffer> | Buffer[],
): Promise<Submission> {
  const specs: JobSpec[] = [];
  let ownBytes = 0;
  const take = (part: JobSpec[]): void => {
    if (specs.length + part.length > LIMITS.maxRecords) {
      throw new InputError(
        `a batch can have at most ${plural(LIMITS.maxRecords, 'job')}; split it`,
      );
    }
    coordinator.check(part);
    for (const spec of part) {
      const bytes = memoryOf(spec, specs.at(-1));
      ownBytes += bytes;
      heldBytes += bytes;
      // A copy, since a view would keep its whole message in memory.
      spec.start = spec.start.length > 0 ? Uint8Array.from(spec.start) : NO_START;
      specs.push(spec);
    }
    if (heldBytes <= MOST_HELD_BYTES) return;
    throw new InputError(
      'the coordinator cannot hold so much of submissions at once; split the batch, or send it when no other is on its way',
    );
  };

  let batchId: string | undefined;
  let awaitsMore = false;
  try {
    for await (const bytes of requests) {
      const message = { batchId: '', more: false };
      for (const part of boundedParts('SubmitRequest', bytes, SPECS_PER_TURN)) {
        const request: SubmitRequest__Output = Jobs.service.Submit.requestDeserialize(part);
        message.batchId ||= request.batchId;
        message.more ||= request.more;
        if (!coordinator.queue.batch(batchId ?? '')) take(request.specs.map(decodeSpec));
        if (request.specs.length > 1) await nextTurn();
      }
      batchId ??= message.batchId;
      awaitsMore = message.more;
      if (!coordinator.queue.batch(batchId)) coordinator.queue.checkRoomFor(specs.length);
    }
    if (awaitsMore) throw new InputError('the submission was cut short; end it with "more" false');
    return await coordinator.submit(specs, batchId || undefined);
  } finally {
    heldBytes -= ownBytes;
  }
}
