// What --help says about each command.

import type { SettingName } from '../shared/plumbing/config/schema.js';

export interface CommandWords {
  /** The heading that it stands under in the list of commands. */
  group: string;
  summary: string;
  /** For a flag whose general description speaks of other commands too. */
  flags?: Partial<Record<SettingName, string>>;
  examples: string[];
}

const [SCIENCE, RUNS, SERVICES, JOBS] = [
  'Questions about a chain:',
  'Runs:',
  'Running a cluster:',
  "A cluster's jobs:",
];
const FOLD_FILES = '.svg, .html, .pdb, .cif, .xyz or .json';
const JOB_HELP = {
  out: `a folder for the result, structures, a report and checkpoints; or one ${FOLD_FILES} file, or for many records .csv or .jsonl`,
  seed: 'random if not given',
  lattice: 'cubic (the default), fcc, square, triangular, bcc or diamond',
  coordinator: 'run on the cluster of this coordinator, or of several with commas',
  nats: 'with --cluster-dir: the NATS server, or none; an installed nats-server if not given',
  natsServer: 'with --cluster-dir: the nats-server program',
  token: "the cluster's secret",
  tokenFile: 'a file that holds that secret',
  force: 'replace earlier results in --out',
};
const CLIENT_HELP = {
  ...JOB_HELP,
  coordinator: 'the coordinator, or several with commas; 127.0.0.1:7400 if not given',
};
const LOCAL_HELP = {
  ...JOB_HELP,
  out: `a folder for the result, structures and a report; or one ${FOLD_FILES} file`,
  format: 'text, csv or json',
};
const STORE_HELP = {
  force: 'overwrite the jobs that are there',
  nats: 'with --store nats: the NATS server, or several with commas',
};
const SERVICE_NATS =
  'the NATS server, or several with commas; tls:// insists on TLS; none sends barriers over gRPC; nats://127.0.0.1:4222 if not given';

/** By the name of the command. */
export const COMMAND_WORDS: Record<string, CommandWords> = {
  fold: {
    group: SCIENCE,
    summary: 'find the lowest-energy fold of a sequence, or of each record of a file',
    flags: {
      ...JOB_HELP,
      time: 'stop after this long, as in 30s, 1h30m or 7d; 10s if there is no limit',
      top: 'keep the K lowest distinct folds that the search meets',
      population:
        'how many chains search side by side; if not given, 1 or 2 for each thread, or 8 for firefly',
    },
    examples: [
      'fold HPHPPHHPHPPHPHHPPHPH --lattice square --time 1s',
      'fold HPHPPHHPHPPHPHHPPHPH --out fold.svg',
      'fold protein.fasta --lattice fcc --energy berrera --time 5m --out results',
      'fold many.fasta --time 50ms --out folds.csv',
      'fold --benchmark HP1-cubic --algorithm firefly --seed 1',
      'fold protein.fasta --time 2d --coordinator 127.0.0.1:7400 --detach',
      'fold protein.fasta --time 3d --cluster-dir run',
    ],
  },
  exact: {
    group: SCIENCE,
    summary: 'prove which fold is the lowest, and count or list the lowest folds',
    flags: {
      ...JOB_HELP,
      time: 'give up after this long, as in 30s, 1h30m or 7d',
      top: 'list the K lowest distinct folds',
    },
    examples: [
      'exact HPHPPHHPHPPHPHHPPHPH --count',
      'exact MKVLAWCFEEKDAG --lattice diamond --top 5 --out lowest',
      'exact many.fasta --lattice square --count --out results',
    ],
  },
  thermo: {
    group: SCIENCE,
    summary: 'show how a chain melts: its density of states, heat capacity and size by temperature',
    flags: {
      ...JOB_HELP,
      time: 'stop after this long, as in 30s, 1h30m or 7d; if there is no limit, at convergence or after 30s',
      population: 'how many chains sample side by side; at least 16 if not given',
      interval: 'steps of each chain between barriers; a growing number if not given',
    },
    examples: [
      'thermo HPHPPHHPHPPHPHHPPHPH --out melting',
      'thermo HPHPHHPHPHHPPH --exact --temperatures 0.1:1:10',
      'thermo protein.fasta --lattice fcc --energy berrera --time 10m --out melting',
    ],
  },
  stability: {
    group: SCIENCE,
    summary: 'give the exact free energy of folding of short chains, and of all their mutants',
    flags: {
      ...LOCAL_HELP,
      out: `${LOCAL_HELP.out}, or a .csv or .jsonl table`,
      moves: 'the native fold, as a move string or a file; a lowest fold if not given',
    },
    examples: [
      'stability WCKCIDNGKT --lattice square --energy mj85a',
      'stability STIQAFISGSQTPHLFDK --lattice square --energy mj85a --mutants --out mutants',
      'stability many.fasta --box 3x3x3 --energy mj96 --out stability.csv',
    ],
  },
  design: {
    group: SCIENCE,
    summary: 'search for sequences that fold to a given target',
    flags: {
      ...LOCAL_HELP,
      out: `${LOCAL_HELP.out}, or a .csv table`,
      top: 'give K distinct sequences',
      time: 'stop after this long; at most 10s if there is no limit',
      maxIntervals: 'stop after this many rounds',
      energy: 'a built-in model such as mj96 or hp, or a matrix file; mj if not given',
    },
    examples: [
      'design FFRBBRFF --lattice square --energy mj85a --top 5',
      'design FURDBBLULDFFUBRUFRBDBULLFF --box 3x3x3 --energy mj96 --time 30s',
      'design results/result.json --fix 1=M,12=C --out designed',
    ],
  },
  score: {
    group: SCIENCE,
    summary: 'check folds and give their energies, or convert one',
    flags: {
      ...LOCAL_HELP,
      out: `${LOCAL_HELP.out}, or a .csv or .jsonl table`,
      lattice:
        "cubic, fcc, square, triangular, bcc or diamond; if not given, the one in the fold's file, or cubic",
    },
    examples: [
      'score HPPH --moves FRB',
      'score results/fold.pdb --energy mj96',
      'score results/result.json --out best.xyz',
      'score folds.csv --energy mj96 --out scores.csv',
    ],
  },
  fit: {
    group: SCIENCE,
    summary: 'find the lattice walk nearest to a real structure, from a PDB or mmCIF file',
    flags: LOCAL_HELP,
    examples: ['fit 1ubq.cif --lattice fcc --out fitted', 'fit 4hhb.pdb --chain B --json'],
  },
  resume: {
    group: RUNS,
    summary:
      "continue a run from its --out directory, or a cluster's job; limits count from its start",
    flags: {
      ...CLIENT_HELP,
      time: 'stop when the whole run has lasted this long, as in 1h30m',
      out: "for a cluster's job: where to write its results",
    },
    examples: [
      'resume results',
      'resume results --time 1h',
      'resume j3f9a1c07b2e --time 2d --coordinator 127.0.0.1:7400',
    ],
  },
  bench: {
    group: RUNS,
    summary: 'run sets of benchmarks, single ones or "paper"; with none, list them',
    flags: {
      ...JOB_HELP,
      seed: 'of the first run; 1 if not given',
      format: 'text, markdown, csv or json',
      time: 'the limit of each run',
      population: 'how many chains search side by side',
    },
    examples: ['bench fcc-long', 'bench paper --algorithm firefly --format markdown'],
  },
  cluster: {
    group: SERVICES,
    summary: 'run a coordinator and agents on this machine, with nats-server if it is installed',
    flags: {
      nats: 'none sends barriers over gRPC, with no NATS server',
      http: 'where to serve the live page, probes and metrics; 127.0.0.1:7401 if not given',
    },
    examples: ['cluster --agents 2'],
  },
  coordinator: {
    group: SERVICES,
    summary: "keep a cluster's jobs, and share the work among its agents",
    flags: {
      nats: SERVICE_NATS,
      http: 'where to serve the live page, probes and metrics; 127.0.0.1:7401 if not given',
    },
    examples: [
      'coordinator --nats nats://127.0.0.1:4222 --state-dir firefold-state',
      'coordinator --store nats --nats n1,n2,n3 --listen 0.0.0.0:7400 --token-file token',
    ],
  },
  agent: {
    group: SERVICES,
    summary: "lend this machine's cores to a coordinator",
    flags: {
      ...CLIENT_HELP,
      nats: SERVICE_NATS,
      http: 'where to serve probes and metrics; nowhere if not given',
    },
    examples: ['agent --nats nats://127.0.0.1:4222 --coordinator 127.0.0.1:7400'],
  },
  jobs: {
    group: JOBS,
    summary: "list a coordinator's jobs, or some of them",
    flags: CLIENT_HELP,
    examples: ['jobs --coordinator 127.0.0.1:7400'],
  },
  watch: {
    group: JOBS,
    summary: 'follow jobs to their end, and print or write their results',
    flags: { ...CLIENT_HELP, out: `${LOCAL_HELP.out}, or a .csv or .jsonl table` },
    examples: ['watch j3f9a1c07b2e --out results'],
  },
  cancel: {
    group: JOBS,
    summary: 'end jobs, keeping their best folds',
    flags: CLIENT_HELP,
    examples: ['cancel j3f9a1c07b2e'],
  },
  delete: {
    group: JOBS,
    summary: 'make a coordinator forget jobs that have ended',
    flags: CLIENT_HELP,
    examples: ['delete j3f9a1c07b2e'],
  },
  backup: {
    group: JOBS,
    summary: "copy a coordinator's jobs to a state directory; the coordinator may keep running",
    flags: STORE_HELP,
    examples: [
      'backup saved --store nats --nats nats://127.0.0.1:4222',
      'backup saved --state-dir firefold-state --force',
    ],
  },
  restore: {
    group: JOBS,
    summary:
      'copy the jobs of a state directory or backup into a store whose coordinators are stopped',
    flags: STORE_HELP,
    examples: ['restore firefold-state --store nats --nats nats://127.0.0.1:4222'],
  },
  serve: {
    group: RUNS,
    summary: 'answer the Python package on standard input and output',
    examples: ['serve'],
  },
};
