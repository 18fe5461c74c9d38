// `npm start`: a first fold, or else the command that follows "--".

import { main } from './main.js';

// npm moves to the package's root, but the user's paths are relative to where they stand.
process.chdir(process.env.INIT_CWD ?? '.');
const args = process.argv.slice(2);
await main(args.length > 0 ? args : ['fold', '--benchmark', 'HP1-cubic']);
