// Counts the fields of a request before it is decoded. Four megabytes of empty messages would decode
// to gigabytes of objects.

import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { SWARM_PARTS } from '../../science/search/job-spec.js';
import { grouped } from '../../text.js';
import { fieldsOf, type WireField } from './proto.js';

/** More than any number of leases or plans that an agent could be given. */
const MOST_HELD = 2 ** 17;

/** For every repeated field that a coordinator receives. */
export const MOST_ITEMS: Readonly<Record<string, number>> = {
  'SubmitRequest.specs': 50_000,
  'JobSpec.without': 2 * SWARM_PARTS.length,
  'JobSpec.native': 4 * LIMITS.maxResidues,
  'JobSpec.temperatures': 16,
  'EnergyModel.contacts': 26 * 26,
  'Report.outcomes': LIMITS.maxPopulation,
  'Report.failed': LIMITS.maxPopulation,
  'Outcome.finds': LIMITS.maxTop,
  'Outcome.feedback': 2 ** 16,
  'Answers.answers': MOST_HELD,
  'Heartbeat.leaseIds': MOST_HELD,
  'Heartbeat.plans': MOST_HELD,
  'Heartbeat.workingPlans': MOST_HELD,
};
/** Protobuf lets any field be sent again, and the last one counts. */
const MOST_REPEATS = 4;

const [VARINT, FIXED_64, DELIMITED, FIXED_32] = [0, 1, 2, 5];

class Cursor {
  at = 0;

  constructor(readonly bytes: Buffer) {}

  varint(end: number): number {
    for (let value = 0, scale = 1; this.at < end; scale *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw malformed();
  }

  /** Moves to the start of a field's value, and returns where that ends. */
  valueEnd(wireType: number, end: number): number {
    if (wireType === VARINT) {
      this.varint(end);
      return this.at;
    }
    const fixed = wireType === FIXED_64 ? 8 : wireType === FIXED_32 ? 4 : NaN;
    const length = wireType === DELIMITED ? this.varint(end) : fixed;
    if (this.at + length <= end) return this.at + length;
    throw malformed();
  }
}

function malformed(): InputError {
  return new InputError('the message is not protobuf; encode it with the files in proto/');
}

function packedItems({ packedBytes }: WireField, { bytes, at }: Cursor, end: number): number {
  if (packedBytes === undefined) return 1;
  if (packedBytes > 0) return (end - at) / packedBytes;
  let count = 0;
  while (at < end) if (bytes[at++] < 128) count++;
  return count;
}

function checkFields(type: string, cursor: Cursor, end: number, onItem?: ItemVisitor): void {
  const fields = fieldsOf(type);
  const counts: number[] = [];
  while (cursor.at < end) {
    const start = cursor.at;
    const tag = cursor.varint(end);
    const [number, wireType] = [Math.floor(tag / 8), tag % 8];
    const valueEnd = cursor.valueEnd(wireType, end);
    const field = fields.get(number);
    if (field) {
      // The decoder would read a length where there is none, and so see other fields than are counted here.
      if (field.wireType !== wireType && !(field.isRepeated && wireType === DELIMITED)) {
        throw malformed();
      }
      const items = wireType === DELIMITED ? packedItems(field, cursor, valueEnd) : 1;
      const most = field.isRepeated ? MOST_ITEMS[field.path] : MOST_REPEATS;
      if (!((counts[number] = (counts[number] ?? 0) + items) <= most)) {
        throw new InputError(`${field.path} can have at most ${grouped(most)} items; send fewer`);
      }
      if (field.type) checkFields(field.type, cursor, valueEnd);
    }
    onItem?.(start, valueEnd);
    cursor.at = valueEnd;
  }
}

type ItemVisitor = (start: number, end: number) => void;

/** Throws an InputError if a message of this type has too many of anything. */
export function checkBounds(type: string, bytes: Buffer): void {
  checkFields(type, new Cursor(bytes), bytes.length);
}

/** Checks a message, and cuts it between its fields into messages of at most so many fields each. */
export function boundedParts(type: string, bytes: Buffer, fieldsPerPart: number): Buffer[] {
  const cuts = [0];
  let count = 0;
  checkFields(type, new Cursor(bytes), bytes.length, (_, end) => {
    if (++count % fieldsPerPart === 0) cuts.push(end);
  });
  return cuts.map((start, at) => bytes.subarray(start, cuts[at + 1]));
}
