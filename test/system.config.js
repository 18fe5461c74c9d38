// The tests that need more than Node: a browser, gemmi, PyMOL, promtool, kubectl, git and a registry.
export default {
  files: ['test/**/*.system.js'],
  timeout: '5m',
  workerThreads: false,
  concurrency: 2,
};
