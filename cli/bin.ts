#!/usr/bin/env node
import { followParent, needsRestart, restart } from './restart.js';

if (needsRestart()) {
  await restart();
} else {
  followParent();
  const { main } = await import('./main.js');
  await main(process.argv.slice(2));
}
