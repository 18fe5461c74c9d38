// A real cluster on this machine: the coordinator in this process, and agents and any nats-server as its
// children.

import { type ChildProcess, spawn } from 'node:child_process';
import { once, setMaxListeners } from 'node:events';
import { fileURLToPath } from 'node:url';
import { type CoordinatorAddresses, runCoordinator } from '../../coordinator/service.js';
import { defaultThreads } from '../../node-agent/cpu-quota.js';
import { type Address, formatAddress } from '../../shared/plumbing/config/parsers.js';
import { type Settings, variableOf } from '../../shared/plumbing/config/schema.js';
import { natsTokenFrom, readAgentToken } from '../../shared/plumbing/config/secrets.js';
import { type Defer, withCleanup } from '../../shared/lifetime.js';
import { isWildcard } from '../../shared/plumbing/http/listen.js';
import type { Log } from '../../shared/plumbing/log/log.js';
import { createLog } from '../../shared/plumbing/log/winston-log.js';
import { findNatsServer, keepNatsServer, withOwnNats } from '../nats-server.js';
import { stopSignal } from '../signals.js';
import { print } from '../terminal/output.js';

const BIN = fileURLToPath(new URL('../bin.js', import.meta.url));

const NO_NATS =
  "none (no nats-server is installed, or --nats none); barriers go over the agents' gRPC streams";

function reachable({ host, port }: Address): string {
  return formatAddress({ host: isWildcard(host) ? '127.0.0.1' : host, port });
}

function supervise(
  name: string,
  child: ChildProcess,
  log: Log,
  stop: AbortSignal,
  defer: Defer,
): void {
  const exited = once(child, 'exit').then(() => {
    // Ctrl-C reaches the children too, and they may be quicker to act on it.
    setTimeout(() => stop.aborted || log.warn(`${name} has exited`), 500).unref();
  });
  // A second Ctrl-C or a crash skips what is deferred.
  process.on('exit', () => child.kill());
  defer(() => {
    child.kill();
    return exited;
  });
}

/** An agent gets its settings from here alone: the ports in the user's are the coordinator's. */
function startAgent(
  name: string,
  settings: Settings,
  links: { nats: string; coordinator: string; token?: string; natsPassword?: string },
): ChildProcess {
  const threads = settings.threads ?? Math.max(1, Math.floor(defaultThreads() / settings.agents));
  const inherited = Object.entries(process.env).filter(
    ([variable]) => !variable.startsWith('FIREFOLD_'),
  );
  const flags = {
    name,
    threads,
    nats: links.nats,
    coordinator: links.coordinator,
    'log-level': settings.logLevel,
    'log-format': settings.logFormat,
  };
  return spawn(
    process.execPath,
    [BIN, 'agent', ...Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`)],
    {
      env: {
        ...Object.fromEntries(inherited),
        [variableOf('token')]: links.token,
        [variableOf('natsPassword')]: links.natsPassword,
      },
      stdio: ['ignore', 'ignore', 'inherit'],
    },
  );
}

export async function cluster(_words: string[], given: Settings): Promise<void> {
  // It never joins another NATS, which FIREFOLD_NATS may name for other commands.
  const program = given.nats?.length === 0 ? undefined : findNatsServer(given.natsServer);
  const token = await readAgentToken(given);
  const natsPassword = natsTokenFrom(token);
  const log = createLog('coordinator', given);
  const stop = stopSignal();
  setMaxListeners(0, stop, process);
  await withCleanup(async (defer) => {
    const port = program && (await keepNatsServer(program, natsPassword, '127.0.0.1', defer));
    const urls = port ? [`nats://127.0.0.1:${port}`] : [];
    const startAgents = ({ grpc, http }: CoordinatorAddresses): void => {
      const coordinator = reachable(grpc);
      for (let number = 1; number <= given.agents; number++) {
        const name = `local-${number}`;
        const agent = startAgent(name, given, {
          nats: urls.at(0) ?? 'none',
          coordinator,
          token,
          natsPassword,
        });
        supervise(`agent ${name}`, agent, log, stop, defer);
        // At once, or it would complain of the coordinator's leaving.
        stop.addEventListener('abort', () => agent.kill());
      }
      print(
        `coordinator  ${coordinator}\nlive page    http://${reachable(http)}/\nnats         ${urls.at(0) ?? NO_NATS}\n` +
          `try          firefold fold --benchmark F180_1 --coordinator ${coordinator}\n`,
      );
    };
    const plain = { ...given, tlsCert: undefined, tlsKey: undefined, store: 'directory' as const };
    await runCoordinator(withOwnNats(plain, urls, natsPassword), log, stop, startAgents);
  });
}
