// The tests that need more than Node (a browser, gemmi, PyMOL, promtool, kubectl, git, a registry or
// Linux), and those that take long: they sit out time-outs, or need many samples.
export default {
  files: ['test/**/*.system.js'],
  timeout: '5m',
  workerThreads: false,
  // Many of them mostly wait.
  concurrency: 3,
};
