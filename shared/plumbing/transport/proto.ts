// Loads the wire contract, and tunes gRPC for links that must notice a partition in seconds.

import { fileURLToPath } from 'node:url';
import { type ChannelOptions, loadPackageDefinition } from '@grpc/grpc-js';
import { loadSync, type MessageTypeDefinition } from '@grpc/proto-loader';
import type { ProtoGrpcType as AgentsPackage } from '../../../proto/generated/agents.js';
import type { Barrier, Barrier__Output } from '../../../proto/generated/firefold/v1/Barrier.js';
import type { ProtoGrpcType as JobsPackage } from '../../../proto/generated/jobs.js';
import { LIMITS } from '../../limits.js';

// These options must match those with which build.mjs generates the types.
const definitions = loadSync(['firefold/v1/agents.proto', 'firefold/v1/jobs.proto'], {
  includeDirs: [fileURLToPath(new URL('../../../../proto', import.meta.url))],
  longs: Number,
  defaults: true,
});

const loaded = loadPackageDefinition(definitions) as unknown as AgentsPackage & JobsPackage;

export const { Agents, Jobs } = loaded.firefold.v1;

export const barrierType = definitions['firefold.v1.Barrier'] as MessageTypeDefinition<
  Barrier,
  Barrier__Output
>;

/** What it takes to count a field's items without decoding them. */
export interface WireField {
  /** Such as Report.outcomes. */
  path: string;
  isRepeated: boolean;
  wireType: number;
  /** Of a field that is a message. */
  type?: string;
  /** Of one item of a field of numbers, which may come packed; 0 if that varies. */
  packedBytes?: number;
}

interface Descriptor {
  field: { name: string; number: number; label: string; type: string; typeName: string }[];
}

/** The wire types and sizes of the types that proto/ uses. All others are varints. */
const ENCODINGS: Record<string, Pick<WireField, 'wireType' | 'packedBytes'>> = {
  TYPE_MESSAGE: { wireType: 2 },
  TYPE_STRING: { wireType: 2 },
  TYPE_BYTES: { wireType: 2 },
  TYPE_DOUBLE: { wireType: 1, packedBytes: 8 },
};

const fieldsByType = new Map<string, ReadonlyMap<number, WireField>>();

/** The fields of a message of firefold.v1, by number. */
export function fieldsOf(type: string): ReadonlyMap<number, WireField> {
  let fields = fieldsByType.get(type);
  if (fields) return fields;
  const descriptor = definitions[`firefold.v1.${type}`].type as Descriptor;
  fields = new Map(
    descriptor.field.map(({ name, number, label, type: encoding, typeName }) => [
      number,
      {
        path: `${type}.${name}`,
        isRepeated: label === 'LABEL_REPEATED',
        type: typeName || undefined,
        ...(ENCODINGS[encoding] ?? { wireType: 0, packedBytes: 0 }),
      },
    ]),
  );
  fieldsByType.set(type, fields);
  return fields;
}

// Channelz must stay on: without it, forceShutdown leaves a server's open streams alive.
export const CHANNEL_OPTIONS: ChannelOptions = {
  'grpc.keepalive_time_ms': 3000,
  'grpc.keepalive_timeout_ms': 5000,
  'grpc.max_receive_message_length': LIMITS.maxMessageBytes,
  // grpc-js would send even loopback traffic to $http_proxy.
  'grpc.enable_http_proxy': 0,
  // Retries buffer what was sent, and Firefold recovers by itself.
  'grpc.enable_retries': 0,
  'grpc.service_config_disable_resolution': 1,
  // A new client then makes a new connection, without the back-off of the last one.
  'grpc.use_local_subchannel_pool': 1,
};
