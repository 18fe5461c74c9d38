// The tests that need more than Node (a browser, gemmi, PyMOL, promtool, kubectl, git, a registry or
// Linux), and those that must sit out time-outs.
export default {
  files: ['test/**/*.system.js'],
  timeout: '5m',
  workerThreads: false,
  concurrency: 2,
};
