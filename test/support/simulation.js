// The real Coordinator and Agent on a simulated clock and network, with no sockets or threads.

import { Coordinator, TICK_MS } from '../../dist/coordinator/coordinator.js';
import { statusOf } from '../../dist/coordinator/status.js';
import { jobFromJson, jobToJson } from '../../dist/coordinator/storage/job-json.js';
import { Agent } from '../../dist/node-agent/agent.js';
import { FairQueue } from '../../dist/node-agent/fair-queue.js';
import { createTaskRunner } from '../../dist/node-agent/task-runner.js';
import { SILENT } from '../../dist/shared/plumbing/log/log.js';
import { HEARTBEAT_MS } from '../../dist/shared/plumbing/transport/messages.js';
import { loadKernelModules } from '../../dist/shared/science/kernel/modules.js';
import { randomStream } from './science.js';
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

/** Holds jobs as text, as a disk does. */
class TextStore {
  entries = new Map();

  read(jobId) {
    const entry = this.entries.get(jobId);
    const json = JSON.parse(entry.text);
    return jobFromJson(entry, json, json.spec.energyModel, kindOf);
  }

  save(jobs) {
    for (const job of jobs) {
      const { id, batchId, order, endedAt, spec } = job;
      const text = JSON.stringify(jobToJson(job, spec.energyModel, kindOf));
      this.entries.set(id, { id, batchId, order, endedAt, text });
    }
  }

  remove(jobIds) {
    for (const jobId of jobIds) this.entries.delete(jobId);
  }
}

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
  #store = new TextStore();
  #options;
  #mayRemember;
  #incarnations = 0;

  constructor(seed = 1, options = {}) {
    this.#options = options;
    this.#mayRemember = seed % 20 > 1;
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

  /** Returns, for each job of the batch, a function that gives the job as it stands. */
  submitBatch(specs) {
    const { jobIds } = this.coordinator.submit(specs);
    return jobIds.map((jobId) =>
      Object.assign(() => this.coordinator.queue.find(jobId), { jobId }),
    );
  }

  submit(spec) {
    return this.submitBatch([spec])[0];
  }

  statusOf({ jobId }) {
    return statusOf(this.coordinator, jobId);
  }

  /** Until their ends are saved, and so would survive a crash. */
  finish(...jobs) {
    this.runUntil(() => jobs.every(({ jobId }) => this.#store.entries.get(jobId).endedAt > 0));
  }

  /** A crash: only what is in a checkpoint survives. */
  restartCoordinator() {
    this.coordinator = new Coordinator({
      incarnation: `life-${++this.#incarnations}`,
      barriers: { publish: (_, barrier) => this.#publish(barrier) },
      store: this.#store,
      kindOf,
      isLocal: false,
      maxQueue: 1000,
      keepsPopulations: 'all',
      log: SILENT,
      now: () => this.now,
      date: () => 1 + this.now,
      ...this.#options,
    });
    for (const machine of this.machines) this.#reconnectLater(machine, machine.agent);
  }

  /** A machine's `isFrozen`, `isDeaf`, `tamper` and `failure` may be changed at any time. */
  addMachine({ threads = 1, msPerMember = 10, ...traits } = {}) {
    const machine = {
      threads,
      msPerMember,
      running: new Set(),
      queue: new FairQueue(),
      refusals: [],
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
    const { coordinator } = this;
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
