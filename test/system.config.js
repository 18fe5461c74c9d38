const LONGEST = /package|faults|running|shared-folder|cluster\/kinds|schedules/;

// The tests that need more than Node (a browser, gemmi, PyMOL, promtool, kubectl, git, a registry or
// Linux), and those that take long: they sit out time-outs, or need many samples.
export default {
  files: ['test/**/*.system.js'],
  timeout: '5m',
  workerThreads: false,
  // Many of them mostly wait.
  concurrency: 3,
  // The longest start first, so that none is left to run alone at the end.
  sortTestFiles: (a, b) => LONGEST.test(b) - LONGEST.test(a) || a.localeCompare(b),
};
