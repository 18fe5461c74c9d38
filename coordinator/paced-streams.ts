// Shares the event loop with the agents' streams. A whole population takes long to encode or to
// decode, so each large message gets a turn of its own. One stream's messages keep their order.

import type { Readable, Writable } from 'node:stream';
import { nextTurn, Sequence } from '../shared/pacing.js';
import type { Outlet } from '../shared/plumbing/transport/links.js';
import type { CoordinatorMessage } from '../shared/plumbing/transport/messages.js';

const LARGE = { members: 64, bytes: 2 ** 17 };
/** A paused stream holds up its agent's heartbeats, so the line of paused streams must be short. */
const MOST_PAUSED = 32;

const largeMessages = new Sequence();
let pausedStreams = 0;

export function pacedOutlet(stream: Writable): Outlet<CoordinatorMessage> {
  let waiting = 0;
  const inOrder = (act: () => unknown, isLarge = false): void => {
    if (waiting === 0 && !isLarge) return void act();
    waiting++;
    void largeMessages.run(async () => {
      if (isLarge) await nextTurn();
      waiting--;
      if (stream.writable) act();
    });
  };
  return {
    send: (message) =>
      inOrder(
        () => stream.write(message),
        'slice' in message && message.slice.members.length > LARGE.members,
      ),
    close: () => inOrder(() => stream.end()),
  };
}

export function onPacedData(stream: Readable, receive: (bytes: Buffer) => void): void {
  stream.on('data', (bytes: Buffer) => {
    if (bytes.length < LARGE.bytes || pausedStreams >= MOST_PAUSED) return receive(bytes);
    stream.pause();
    pausedStreams++;
    void largeMessages.run(async () => {
      await nextTurn();
      pausedStreams--;
      receive(bytes);
      stream.resume();
    });
  });
}
