// Answers calls of the library on standard input and output, for the Python package. Each request and each
// answer is one line of JSON, and they strictly alternate. The end of the input cancels whatever is running.
//
//   {"call": "fold", "arguments": ["HPPH"], "options": {…}}   {"result": {…}}
//   {"call": "foldBatch", "arguments": [[…]], "options": {…}} {"result": 1}, the number of the batch
//   {"next": 1}                                               {"result": [{…}, …]}, which is empty at the end
//   {"close": 1}                                              {"result": null}
//
// An answer may have "warnings", and has "error" in place of "result" if the call failed.
// An argument or option {"file": PATH} stands for the text of that file.

import { createInterface } from 'node:readline';
import * as library from '../../library/index.js';
import { pictureOf } from '../../library/picture.js';
import { EnvironmentError, InputError, messageOf } from '../../shared/errors.js';
import { nextTurn } from '../../shared/pacing.js';
import { readTextFile } from '../../shared/plumbing/files/read-file.js';
import { quote } from '../../shared/text.js';

/** Raise it if an older package could no longer use this command. */
const PROTOCOL_VERSION = 1;
const MOST_RESULTS_IN_AN_ANSWER = 1000;

type Call = (...parameters: never[]) => unknown;

const { score, fit, fold, exact, thermo, stability, design } = library;
const { foldBatch, exactBatch, thermoBatch, stabilityBatch } = library;
const IMMEDIATE = new Map<string, Call>(Object.entries({ score, fit, picture: pictureOf }));
const CANCELLABLE = new Map<string, Call>(
  Object.entries({ fold, exact, thermo, stability, design }),
);
const BATCHES = new Map<string, Call>(
  Object.entries({ foldBatch, exactBatch, thermoBatch, stabilityBatch }),
);

interface Request {
  call?: string;
  arguments?: unknown[];
  options?: Record<string, unknown>;
  next?: number;
  close?: number;
}

class Batch {
  private pending?: Promise<IteratorResult<unknown>>;

  constructor(
    private readonly results: AsyncGenerator<unknown>,
    private readonly stop: AbortController,
  ) {}

  /** Waits for one result, and adds those that are ready. A failure is kept until the results before it are out. */
  async next(): Promise<unknown[]> {
    const ready: unknown[] = [];
    let later: Promise<undefined> | undefined;
    while (ready.length < MOST_RESULTS_IN_AN_ANSWER) {
      this.pending ??= this.results.next();
      const step = await (later
        ? Promise.race([this.pending.catch(() => undefined), later])
        : this.pending);
      if (!step || step.done) break;
      this.pending = undefined;
      ready.push(step.value);
      later ??= nextTurn().then(() => undefined);
    }
    return ready;
  }

  async close(): Promise<void> {
    this.stop.abort();
    await this.results.return(undefined).catch(() => undefined);
  }
}

function textIfFile(value: unknown): unknown {
  const { file } = (value ?? {}) as { file?: unknown };
  return typeof file === 'string' ? readTextFile(file, (text) => text) : value;
}

export async function serve(): Promise<void> {
  const ending = new AbortController();
  const batches = new Map<number, Batch>();
  const warnings: string[] = [];
  let batchCount = 0;

  async function resultOf({ call = '', next, close, ...request }: Request): Promise<unknown> {
    if (next !== undefined) return (await batches.get(next)?.next()) ?? [];
    if (close !== undefined) {
      await batches.get(close)?.close();
      batches.delete(close);
      return null;
    }
    const run = IMMEDIATE.get(call) ?? CANCELLABLE.get(call) ?? BATCHES.get(call);
    if (!run) throw new InputError(`there is no call ${quote(call)}; upgrade Firefold`);
    const given = await Promise.all((request.arguments ?? []).map(textIfFile));
    const options: Record<string, unknown> = {
      onWarning: (message: string) => warnings.push(message),
    };
    for (const [name, value] of Object.entries(request.options ?? {})) {
      options[name] = await textIfFile(value);
    }
    const stop = BATCHES.has(call) ? new AbortController() : ending;
    if (!IMMEDIATE.has(call)) options.signal = stop.signal;
    const result: unknown = Reflect.apply(run, undefined, [...given, options]);
    if (stop === ending) return result;
    batches.set(++batchCount, new Batch(result as AsyncGenerator<unknown>, stop));
    return batchCount;
  }

  async function answerTo(line: string): Promise<object> {
    try {
      return { result: await resultOf(JSON.parse(line) as Request) };
    } catch (error) {
      const kind =
        error instanceof InputError
          ? 'input'
          : error instanceof EnvironmentError
            ? 'environment'
            : 'fault';
      return { error: { kind, message: messageOf(error) } };
    }
  }

  const send = (answer: object): boolean => process.stdout.write(`${JSON.stringify(answer)}\n`);
  const lines = createInterface({ input: process.stdin, crlfDelay: Infinity });
  let closing: Promise<unknown> | undefined;
  lines.on('close', () => {
    ending.abort();
    closing = Promise.all(Array.from(batches.values(), (batch) => batch.close()));
  });
  send({ protocol: PROTOCOL_VERSION });
  for await (const line of lines) send({ ...(await answerTo(line)), warnings: warnings.splice(0) });
  await closing;
}
