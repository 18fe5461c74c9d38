import { fileURLToPath } from 'node:url';

const preload = fileURLToPath(new URL('./odd-host.cjs', import.meta.url));

/** The environment of a process on a host that odd-host.cjs describes. */
export const oddHost = (...oddities) => ({
  NODE_OPTIONS: `--require=${JSON.stringify(preload)}`,
  ODD_HOST: oddities.join(','),
});
