// The checkpoint format: a line of JSON with the version and checksum, then the job as a line of JSON.

import { createHash } from 'node:crypto';
import { InputError, messageOf } from '../../shared/errors.js';
import { toProtein } from '../../shared/science/model/protein.js';
import { energyOf } from '../../shared/science/model/scorer.js';
import { SEARCH_VERSION } from '../../shared/science/search/algorithm.js';
import { checkSpec } from '../../shared/science/search/check-spec.js';
import { withoutSearchMemory } from '../../shared/science/search/progress.js';
import type { Job } from '../job.js';

const FORMAT = 'firefold-checkpoint';
const FORMAT_VERSION = 1;
/** The fields that hold bytes, which are written in base64. */
const BYTE_FIELDS = new Set(['conformation', 'memory', 'start']);

export class DamagedCheckpoint extends Error {}

interface Heading {
  format: string;
  version: number;
  searchVersion: number;
  sha256: string;
}

function checksum(body: string): string {
  return createHash('sha256').update(body).digest('hex');
}

function base64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');
}

export function encodeCheckpoint(job: Job): string {
  const { spec, progress } = job;
  const withText = <T extends { conformation: Uint8Array }>(fold: T): object => ({
    ...fold,
    conformation: base64(fold.conformation),
  });
  // By hand, because a replacer would first let every Buffer turn itself into an array.
  const body = JSON.stringify({
    ...job,
    spec: { ...spec, start: base64(spec.start) },
    progress: {
      ...progress,
      members: progress.members.map((member) =>
        withText({ ...member, memory: base64(member.memory) }),
      ),
      sbest: withText(progress.sbest),
      best: progress.best.map(withText),
    },
  });
  const heading: Heading = {
    format: FORMAT,
    version: FORMAT_VERSION,
    searchVersion: SEARCH_VERSION,
    sha256: checksum(body),
  };
  return `${JSON.stringify(heading)}\n${body}\n`;
}

function parseJob(body: string): Job {
  const job = JSON.parse(body, (key, value: unknown) =>
    BYTE_FIELDS.has(key) ? Buffer.from(String(value), 'base64') : value,
  ) as Job;
  checkSpec(job.spec);
  const protein = toProtein(job.spec);
  for (const fold of job.progress.best) {
    if (energyOf(protein, fold.conformation) !== fold.energy) throw new Error('a fold is false');
  }
  return job;
}

function unlessDamaged<T>(parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw new DamagedCheckpoint(`it cannot be read (${messageOf(error)})`);
  }
}

export function decodeCheckpoint(text: string): Job {
  const [headingLine, body = ''] = text.split(/\r?\n/);
  const heading = unlessDamaged(() => ({ ...(JSON.parse(headingLine) as Heading) }));
  if (heading.format !== FORMAT) throw new DamagedCheckpoint('it is not a checkpoint');
  if (heading.version > FORMAT_VERSION) {
    throw new InputError(
      `it has format version ${heading.version}, and this Firefold reads up to ${FORMAT_VERSION}; ` +
        'upgrade Firefold',
    );
  }
  if (heading.sha256 !== checksum(body)) throw new DamagedCheckpoint('its checksum is wrong');
  const job = unlessDamaged(() => parseJob(body));
  if (heading.searchVersion === SEARCH_VERSION) return job;
  return { ...job, progress: withoutSearchMemory(job.progress) };
}
