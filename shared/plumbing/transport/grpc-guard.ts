// Decides from a call's headers alone whether it may go on, so that nothing that a stranger sends is
// ever decoded.

import {
  type Metadata,
  ServerInterceptingCall,
  type ServerInterceptor,
  status as Code,
} from '@grpc/grpc-js';
import { LIMITS } from '../../limits.js';

export interface Refusal {
  code: Code;
  details: string;
}

/** `path` is such as /firefold.v1.Jobs/Submit. Undefined lets the call go on. */
export type Admission = (path: string, metadata: Metadata, peer: string) => Refusal | undefined;

/** Each open call can make the server hold a whole message. Anyone may ask for health. */
const MOST_OPEN_CALLS = { ofEachHealthMethod: 16, ofEachOther: 2 * LIMITS.maxAgents };
/** A stranger who never finishes a question must not keep the probes out for long. */
const HEALTH_CHECK_MS = 2000;

export function guard(admit: Admission): ServerInterceptor {
  const openCalls = new Map<string, number>();
  const count = (path: string, change: number): void =>
    void openCalls.set(path, (openCalls.get(path) ?? 0) + change);

  return ({ path, responseStream }, call) => {
    const isHealth = path.startsWith('/grpc.health.');
    const most = isHealth ? MOST_OPEN_CALLS.ofEachHealthMethod : MOST_OPEN_CALLS.ofEachOther;
    const tooMany = {
      code: Code.RESOURCE_EXHAUSTED,
      details: `${most} such calls are open already; try again later`,
    };
    let isOpen = false;
    let patience: NodeJS.Timeout | undefined;
    return new ServerInterceptingCall(call, {
      start: (listen) =>
        listen({
          onReceiveMetadata: (metadata, goOn) => {
            const refusal =
              (isHealth ? undefined : admit(path, metadata, call.getPeer())) ??
              ((openCalls.get(path) ?? 0) < most ? undefined : tooMany);
            if (refusal) return call.sendStatus(refusal);
            isOpen = true;
            count(path, 1);
            if (isHealth && !responseStream) {
              const late = { code: Code.DEADLINE_EXCEEDED, details: 'the request did not arrive' };
              patience = setTimeout(() => call.sendStatus(late), HEALTH_CHECK_MS);
            }
            goOn(metadata);
          },
          // grpc-js calls this at the end of every call.
          onCancel: () => {
            clearTimeout(patience);
            if (isOpen) count(path, -1);
            isOpen = false;
          },
        }),
    });
  };
}
