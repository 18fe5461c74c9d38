// Shares the event loop with the agents' streams. A whole population takes long to encode or to
// decode, so each large message gets a turn of its own. One stream's messages keep their order.

import type { Readable, Writable } from 'node:stream';
import type { Outlet } from '../shared/plumbing/transport/links.js';
import type { CoordinatorMessage } from '../shared/plumbing/transport/messages.js';

const LARGE = { members: 64, bytes: 2 ** 17 };
/** Heartbeats wait behind their agent's reports, so few received messages may wait. */
const MOST_UNREAD = 64;

type InOrder = (act: () => void, isLarge?: boolean) => void;

/** Actions of many streams that wait for their turns. Beyond `most`, the oldest is done at once. */
class Line {
  private readonly waiting: { act(): void; isLarge: boolean }[] = [];
  private isTurnDue = false;

  constructor(private readonly most: number) {}

  /** For one stream. A small action is done at once, unless the stream has others waiting. */
  join(): InOrder {
    let own = 0;
    return (act, isLarge = false) => {
      if (own === 0 && !isLarge) return act();
      own++;
      const counted = (): void => {
        own--;
        act();
      };
      if (this.waiting.push({ act: counted, isLarge }) > this.most) this.waiting.shift()?.act();
      this.askForTurn();
    };
  }

  private askForTurn(): void {
    if (this.isTurnDue || this.waiting.length === 0) return;
    this.isTurnDue = true;
    setImmediate(() => {
      this.isTurnDue = false;
      do this.waiting.shift()?.act();
      while (this.waiting.at(0)?.isLarge === false);
      this.askForTurn();
    });
  }
}

const [writes, reads] = [new Line(Infinity), new Line(MOST_UNREAD)];

export function pacedOutlet(stream: Writable): Outlet<CoordinatorMessage> {
  const inOrder = writes.join();
  return {
    send: (message) =>
      inOrder(
        () => stream.writable && stream.write(message),
        'slice' in message && message.slice.members.length > LARGE.members,
      ),
    close: () => inOrder(() => stream.writable && stream.end()),
  };
}

/** `onClosed` comes after all the messages that had arrived, and may come more than once. */
export function readPaced(
  stream: Readable,
  onMessage: (bytes: Buffer) => void,
  onClosed: () => void,
): void {
  const inOrder = reads.join();
  stream.on('data', (bytes: Buffer) =>
    inOrder(() => onMessage(bytes), bytes.length >= LARGE.bytes),
  );
  for (const event of ['end', 'cancelled', 'error']) stream.on(event, () => inOrder(onClosed));
}
