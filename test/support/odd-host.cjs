// For NODE_OPTIONS=--require: a host with the oddities that ODD_HOST names, with commas between.
// No name that ends in .test reaches a real resolver.

const dns = require('node:dns');
const fs = require('node:fs');

const has = (oddity) => process.env.ODD_HOST.split(',').includes(oddity);
const failure = (code) => Object.assign(new Error(`${code}: injected`), { code });

const HOSTS = {
  'head.test': ['127.0.1.1'],
  'server.test': ['127.0.0.1'],
  'twice.test': ['127.0.0.1', '127.0.0.8'],
};
const { lookup } = dns;
dns.lookup = (name, options, done = options) => {
  if (!name.endsWith('.test')) return lookup(name, done === options ? {} : options, done);
  const answer = () => {
    if (!HOSTS[name]) done(failure('ENOTFOUND'));
    else {
      done(
        null,
        options.all ? HOSTS[name].map((address) => ({ address, family: 4 })) : HOSTS[name][0],
        4,
      );
    }
  };
  return setTimeout(answer, has('dead nameserver') ? 5000 : 0);
};
dns.promises.lookup = (name, options) =>
  new Promise((resolve, reject) =>
    dns.lookup(name, options, (error, address, family) =>
      error ? reject(error) : resolve(options.all ? address : { address, family }),
    ),
  );
// DNS itself disagrees with the hosts file.
dns.resolve4 = (_, done) => done(null, ['127.0.0.9']);
dns.resolve6 = (_, done) => done(null, []);

if (has('share')) {
  const { fsyncSync } = fs;
  fs.fsyncSync = (descriptor) => {
    if (fs.fstatSync(descriptor).isDirectory()) throw failure('EINVAL');
    fsyncSync(descriptor);
  };
}

if (has('scanner')) {
  const tries = new Map();
  const { renameSync } = fs;
  fs.renameSync = (from, to) => {
    tries.set(from, (tries.get(from) ?? 0) + 1);
    if (tries.get(from) % 3 > 0) throw failure('EPERM');
    renameSync(from, to);
  };
  fs.promises.rename = async (from, to) => fs.renameSync(from, to);
}

if (has('no /proc')) {
  for (const name of ['readFileSync', 'readlinkSync']) {
    const read = fs[name];
    fs[name] = (file, ...rest) => {
      if (String(file).startsWith('/proc/')) throw failure('ENOENT');
      return read(file, ...rest);
    };
  }
}

if (has('other user')) {
  process.kill = () => {
    throw failure('EPERM');
  };
}

require('node:module').syncBuiltinESMExports();
