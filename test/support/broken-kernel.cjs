// For NODE_OPTIONS=--require. In a search thread, a chain of 13 residues throws, and one of 17 ends
// the thread.

const { isMainThread } = require('node:worker_threads');

const { Instance } = WebAssembly;
if (!isMainThread) {
  WebAssembly.Instance = function (module) {
    const { exports } = new Instance(module);
    const defineSequence = (residues) => {
      if (residues === 13) throw new RangeError('planted in the kernel');
      if (residues === 17) process.exit(1);
      exports.defineSequence(residues);
    };
    return { exports: { ...exports, defineSequence } };
  };
}
