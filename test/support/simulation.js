// The real Coordinator and Agent on a simulated clock and network, with no sockets or threads.

import { Coordinator, TICK_MS } from '../../dist/coordinator/coordinator.js';
import { decodeCheckpoint, encodeCheckpoint } from '../../dist/coordinator/storage/checkpoint.js';
import { Agent } from '../../dist/node-agent/agent.js';
import { SILENT } from '../../dist/shared/plumbing/log/log.js';
import { HEARTBEAT_MS } from '../../dist/shared/plumbing/transport/messages.js';
import { advance, randomStream } from './science.js';

export class Simulation {
  now = 0;
  /** The chance that a message is lost, repeated, or late by up to 4 s and so overtaken. */
  faults = { loss: 0, repeat: 0, late: 0 };
  machines = [];
  /** Every slice and barrier that was sent. */
  slices = [];
  barriers = [];
  #events = [];
  #checkpoints = new Map();
  #incarnations = 0;

  constructor(seed = 1) {
    this.random = randomStream(seed);
    this.restartCoordinator();
    this.#every(TICK_MS, () => this.coordinator.tick());
  }

  after(ms, action) {
    const at = this.now + ms;
    this.#events.splice(this.#events.findLastIndex((event) => event.at <= at) + 1, 0, {
      at,
      action,
    });
  }

  runUntil(isDone, limitMs = 3_600_000) {
    for (const deadline = this.now + limitMs; !isDone();) {
      if (this.now > deadline) throw new Error('the simulation made no progress');
      const { at, action } = this.#events.shift();
      this.now = at;
      action();
    }
  }

  runFor(ms) {
    const end = this.now + ms;
    this.runUntil(() => this.now >= end);
  }

  submit(spec) {
    const [jobId] = this.coordinator.submit([spec]);
    return () => this.coordinator.queue.find(jobId);
  }

  /** A crash: only what is in a checkpoint survives. */
  restartCoordinator() {
    this.coordinator = new Coordinator({
      incarnation: `life-${++this.#incarnations}`,
      barriers: { publish: (_, barrier) => this.#publish(barrier) },
      store: { save: (job) => this.#checkpoints.set(job.id, encodeCheckpoint(job)) },
      restored: [...this.#checkpoints.values()].map(decodeCheckpoint),
      maxQueue: 10,
      keepsPopulations: true,
      log: SILENT,
      now: () => this.now,
    });
    for (const machine of this.machines) this.#reconnectLater(machine, machine.agent);
  }

  /** A machine's `isFrozen`, `isDeaf` and `tamper` may be changed at any time. */
  addMachine({ threads = 1, msPerMember = 10, ...traits } = {}) {
    const machine = { threads, msPerMember, busyUntil: 0, refusals: [], ...traits };
    this.machines.push(machine);
    this.#connect(machine);
    this.#every(HEARTBEAT_MS, () => machine.isFrozen || machine.agent?.heartbeat());
    return machine;
  }

  kill(machine) {
    this.machines = this.machines.filter((other) => other !== machine);
    machine.isFrozen = true;
    this.after(1, () => machine.inlet.closed());
  }

  #every(ms, action) {
    this.after(ms, () => {
      action();
      this.#every(ms, action);
    });
  }

  #carry(deliver) {
    const { loss, repeat, late } = this.faults;
    for (let copies = this.random() < repeat ? 2 : 1; copies > 0; copies--) {
      if (this.random() >= loss) {
        this.after(this.random() < late ? 4000 * this.random() : 1, deliver);
      }
    }
  }

  #whenAwake(machine, action) {
    if (!machine.isFrozen) action();
    else if (this.machines.includes(machine)) {
      this.after(100, () => this.#whenAwake(machine, action));
    }
  }

  #publish(barrier) {
    this.barriers.push(barrier);
    for (const machine of this.machines) {
      if (!machine.isDeaf) {
        this.#carry(() => this.#whenAwake(machine, () => machine.hear?.(barrier)));
      }
    }
  }

  #reconnectLater(machine, agent) {
    this.after(250, () =>
      this.#whenAwake(machine, () => {
        if (machine.agent !== agent || machine.refusals.length > 0) return;
        agent.closed();
        this.#connect(machine);
      }),
    );
  }

  #connect(machine) {
    const { coordinator } = this;
    const inlet = coordinator.roster.accept({
      send: (message) => {
        if (message.slice) this.slices.push({ machine, at: this.now, ...message.slice });
        this.#carry(() =>
          this.#whenAwake(machine, () => machine.agent === agent && agent.receive(message)),
        );
      },
      close: () => this.#reconnectLater(machine, agent),
    });
    const workforce = {
      threads: machine.threads,
      abandonQueued: () => {},
      advance: ({ spec, guidance, members }, done) => {
        const ms = Math.ceil(members.length / machine.threads) * machine.msPerMember;
        machine.busyUntil = Math.max(this.now, machine.busyUntil) + ms;
        const finish = () => done(advance(spec, guidance, members), ms / 1000);
        this.after(machine.busyUntil - this.now, () => this.#whenAwake(machine, finish));
      },
    };
    const parts = {
      name: 'simulated',
      workforce,
      barriers: { subscribe: (_, hear) => (machine.hear = hear) },
      log: SILENT,
      onRefusal: (reason) => machine.refusals.push(reason),
    };
    const send = (message) => {
      const sent = machine.tamper?.(structuredClone(message)) ?? message;
      this.#carry(() => this.coordinator === coordinator && inlet.receive(sent));
    };
    const agent = new Agent(parts, { send });
    Object.assign(machine, { agent, inlet });
  }
}
