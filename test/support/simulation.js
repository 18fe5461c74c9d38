// The real Coordinator and Agent on a simulated clock and network, with no sockets or threads.

import { statusOf } from '../../dist/coordinator/status.js';
import { Agent } from '../../dist/node-agent/agent.js';
import { FairQueue } from '../../dist/node-agent/fair-queue.js';
import { createTaskRunner } from '../../dist/node-agent/task-runner.js';
import { SILENT } from '../../dist/shared/plumbing/log/log.js';
import { HEARTBEAT_MS } from '../../dist/shared/plumbing/transport/messages.js';
import { loadKernelModules } from '../../dist/shared/science/kernel/modules.js';
import { randomStream } from './science.js';
import { Host, TextStore } from './simulated-hosts.js';
import { SimulatedStream } from './simulated-stream.js';
import { kindOf } from './test-kinds.js';

// One runner serves every job of every simulation, so that any trace of one in another would show.
let clock = { ms: 0, msPerLook: 0 };
const runTask = createTaskRunner(loadKernelModules(), kindOf, () => (clock.ms += clock.msPerLook));

const results = new Map();

/** Work that has been done before is mostly remembered, which makes a thousand schedules affordable. */
function resultOf(work, msPerLook, mayRemember) {
  const text = ({ conformation, memory = '' }) =>
    Buffer.concat([conformation, Buffer.from(memory)]).toString('latin1');
  const { spec, guidance, member } = work;
  const key = member
    ? JSON.stringify([
        { ...spec, energyModel: spec.energyModel.name, limits: 0 },
        { ...guidance, sbest: text(guidance.sbest) },
        member.index,
        member.energy,
      ]) + text(member)
    : work + msPerLook;
  clock = { ms: 0, msPerLook };
  if (!mayRemember || !results.has(key)) results.set(key, runTask(work));
  return results.get(key);
}

/** Resolves once every promise that can settle has. It is much quicker than a turn of the event loop. */
const settled = () => new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));

export class Simulation {
  now = 0;
  /** The chance that a message is lost, repeated, or late by up to 4 s and so overtaken. */
  faults = { loss: 0, repeat: 0, late: 0 };
  machines = [];
  /** Every slice, lease and barrier that was sent. */
  slices = [];
  leases = [];
  barriers = [];
  #events = [];
  store = new TextStore();
  hosts = [];
  #options;
  #mayRemember;
  #incarnations = 0;

  /** With the option `standbys`, so many more coordinators share a stream with the first. */
  constructor(seed = 1, { standbys, ...options } = {}) {
    this.#options = options;
    this.#mayRemember = seed % 20 > 1;
    this.random = randomStream(seed);
    if (standbys !== undefined) this.stream = new SimulatedStream(this);
    for (let host = 0; host <= (standbys ?? 0); host++) this.startCoordinator();
  }

  /** Without standbys. */
  get coordinator() {
    return this.hosts[0].coordinator;
  }

  coordinatorParts() {
    return {
      incarnation: `life-${++this.#incarnations}`,
      barriers: { publish: (subjects, barrier) => this.#publish(subjects, barrier) },
      isLocal: false,
      maxQueue: 1000,
      keepsPopulations: 'all',
      now: () => this.now,
      date: () => 1 + this.now,
      ...this.#options,
    };
  }

  /** Runs an action in a process as soon as that is not frozen; never, if it is dead. */
  wake(process, action) {
    if (process.isDead) return;
    if (process.isFrozen) this.after(100, () => this.wake(process, action));
    else action();
  }

  after(ms, action) {
    const at = this.now + ms;
    this.#events.splice(this.#events.findLastIndex((event) => event.at <= at) + 1, 0, {
      at,
      action,
    });
  }

  async runUntil(isDone, limitMs = 3_600_000) {
    await settled();
    for (const deadline = this.now + limitMs; !isDone();) {
      if (this.now > deadline) throw new Error('the simulation made no progress');
      const { at, action } = this.#events.shift();
      this.now = at;
      action();
      await settled();
    }
  }

  runFor(ms) {
    const end = this.now + ms;
    return this.runUntil(() => this.now >= end);
  }

  /** Returns, for each job of the batch, a function that gives the job as it stands. */
  async submitBatch(specs) {
    const { jobIds } = await this.coordinator.submit(specs);
    await settled();
    return jobIds.map((jobId) =>
      Object.assign(() => this.coordinator.queue.inMemory(jobId) ?? this.store.peek(jobId), {
        jobId,
      }),
    );
  }

  async submit(spec) {
    return (await this.submitBatch([spec]))[0];
  }

  statusOf({ jobId }) {
    return statusOf(this.coordinator, jobId);
  }

  cancel(...jobs) {
    return Promise.all(jobs.map(({ jobId }) => this.coordinator.cancel(jobId)));
  }

  /** Until their ends are saved, and so would survive a crash. */
  finish(...jobs) {
    return this.runUntil(() =>
      jobs.every(({ jobId }) => this.store.entries.get(jobId).endedAt > 0),
    );
  }

  startCoordinator() {
    const host = new Host(this);
    this.hosts.push(host);
    if (this.stream) host.stand(this.stream, `host-${++this.#incarnations}`);
    else host.lead(this.store);
  }

  /** A crash: only what is in a checkpoint survives. */
  killCoordinator(host) {
    host.isDead = true;
    this.hosts = this.hosts.filter((other) => other !== host);
    for (const machine of this.machines) {
      if (machine.host === host) this.#reconnectLater(machine, machine.agent);
    }
  }

  restartCoordinator() {
    this.killCoordinator(this.hosts[0]);
    this.startCoordinator();
  }

  /** Its agents leave it after 5 s, as their keep-alive makes them. */
  freezeCoordinator(host, ms) {
    host.isFrozen = true;
    this.after(ms, () => (host.isFrozen = false));
    this.after(5000, () => {
      for (const machine of host.isFrozen ? this.machines : []) {
        if (machine.host === host) this.#reconnectLater(machine, machine.agent);
      }
    });
  }

  /** A machine's `isFrozen`, `isDeaf`, `tamper` and `failure` may be changed at any time. */
  addMachine({ threads = 1, msPerMember = 10, ...traits } = {}) {
    const machine = {
      threads,
      msPerMember,
      running: new Set(),
      queue: new FairQueue(),
      refusals: [],
      subjects: new Map(),
      heard: [],
      ...traits,
    };
    this.machines.push(machine);
    this.#connect(machine);
    this.#every(HEARTBEAT_MS, () => machine.isFrozen || machine.agent?.heartbeat());
    this.#every(100, () => this.#work(machine));
    return machine;
  }

  kill(machine) {
    this.machines = this.machines.filter((other) => other !== machine);
    machine.isFrozen = true;
    const { host, inlet } = machine;
    if (host) this.after(1, () => this.wake(host, () => inlet.closed()));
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

  #publish(subjects, barrier) {
    this.barriers.push(barrier);
    for (const machine of this.machines) {
      for (const subject of machine.isDeaf ? [] : subjects) {
        const hear = machine.subjects.get(subject);
        if (!hear) continue;
        machine.heard.push(barrier.jobId);
        this.#carry(() => this.#whenAwake(machine, () => hear(barrier)));
      }
    }
  }

  #reconnectLater(machine, agent) {
    this.after(250, () =>
      this.#whenAwake(machine, () => {
        if (machine.agent !== agent || machine.refusals.length > 0) return;
        agent?.closed();
        this.#connect(machine);
      }),
    );
  }

  /** A member's interval takes `msPerMember`, and a leased unit thrice that for each look at its clock. */
  #work(machine) {
    const { queue, running, msPerMember } = machine;
    for (const task of running) if (task.isAbandoned()) running.delete(task);
    while (running.size < machine.threads) {
      const [task] = queue.nextRound(
        1,
        () => true,
        () => 0,
      );
      if (!task) return;
      const failure = machine.failure?.(task.work);
      const result = failure
        ? { failure, evaluations: 0, seconds: 0 }
        : resultOf(task.work, 3 * msPerMember, this.#mayRemember);
      const ms = result.answer ? 1000 * result.seconds : msPerMember;
      running.add(task);
      queue.charge(task.batchId, ms, 0, this.now);
      const finish = () => {
        if (!running.delete(task)) return;
        if (!task.isAbandoned()) task.done({ ...result, seconds: ms / 1000 });
        this.#work(machine);
      };
      this.after(ms, () => this.#whenAwake(machine, finish));
    }
  }

  #connect(machine) {
    const leaders = this.hosts.filter((host) => host.coordinator && !host.isFrozen);
    const host =
      leaders.length > 1 ? leaders[Math.floor(this.random() * leaders.length)] : leaders[0];
    Object.assign(machine, { host, agent: undefined });
    if (!host) return this.#reconnectLater(machine, undefined);
    const { coordinator } = host;
    const inlet = coordinator.roster.accept({
      send: (message) => {
        if (message.slice) this.slices.push({ machine, at: this.now, ...message.slice });
        for (const lease of message.leases?.leases ?? []) this.leases.push({ machine, ...lease });
        this.#carry(() =>
          this.#whenAwake(machine, () => machine.agent === agent && agent.receive(message)),
        );
      },
      close: () => this.#reconnectLater(machine, agent),
    });
    const workforce = {
      threads: machine.threads,
      run: (tasks) => {
        for (const task of tasks) machine.queue.add(task);
        this.#work(machine);
      },
    };
    const parts = {
      name: 'simulated',
      workforce,
      barriers: machine.hasNoNats
        ? undefined
        : {
            subscribe(subject, hear) {
              machine.subjects.set(subject, (machine.hear = hear));
              return () => machine.subjects.delete(subject);
            },
          },
      log: SILENT,
      onRefusal: (reason) => machine.refusals.push(reason),
    };
    const send = (message) => {
      const sent = machine.tamper?.(structuredClone(message)) ?? message;
      this.#carry(() => this.wake(host, () => inlet.receive(sent)));
    };
    const agent = new Agent(parts, { send });
    return Object.assign(machine, { agent, inlet });
  }
}
