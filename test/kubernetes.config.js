export default { files: ['test/kubernetes/*.kubernetes.js'], timeout: '60m', workerThreads: false };
