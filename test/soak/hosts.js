// Hosts in network namespaces of their own, joined by a bridge that is in one too. Needs root.

import { execFileSync } from 'node:child_process';

const ip = (...args) =>
  execFileSync('ip', args.join(' ').split(' '), { stdio: ['ignore', 'pipe', 'inherit'] });

export function createHosts(names) {
  const namespaceOf = (name) => `firefold-${process.pid}-${name}`;
  const created = [];
  const addNamespace = (name) => {
    ip('netns add', namespaceOf(name));
    created.push(namespaceOf(name));
  };
  process.on('exit', () => created.forEach((namespace) => ip('netns delete', namespace)));

  const onSwitch = `-n ${namespaceOf('switch')} link`;
  addNamespace('switch');
  ip(onSwitch, 'add name br0 up type bridge');
  const hosts = names.map((name, index) => {
    const [namespace, address, port] = [namespaceOf(name), `10.77.0.${index + 1}`, `port${index}`];
    addNamespace(name);
    ip(onSwitch, `add ${port} up master br0 type veth peer name eth0 netns ${namespace}`);
    ip(`-n ${namespace} address add ${address}/24 dev eth0`);
    for (const link of ['lo', 'eth0']) ip(`-n ${namespace} link set ${link} up`);
    return {
      name,
      address,
      /** Arguments for `ip` that run a program on this host. */
      command: (...args) => ['netns', 'exec', namespace, ...args],
      // The host's own link stays up, so its packets vanish without an error, as in a real partition.
      cut: () => ip(onSwitch, `set ${port} nomaster`),
      heal: () => ip(onSwitch, `set ${port} master br0`),
    };
  });
  return Object.fromEntries(hosts.map((host) => [host.name, host]));
}
