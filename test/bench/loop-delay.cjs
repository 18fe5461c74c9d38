// For NODE_OPTIONS=--require: at SIGUSR2, logs the event loop's longest stall since the last one.

const { monitorEventLoopDelay } = require('node:perf_hooks');

if (require('node:worker_threads').isMainThread) {
  const delays = monitorEventLoopDelay({ resolution: 5 });
  delays.enable();
  process.on('SIGUSR2', () => {
    console.error(JSON.stringify({ message: 'longest stall', ms: delays.max / 1e6 }));
    delays.reset();
  });
}
