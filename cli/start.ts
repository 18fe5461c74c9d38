// `npm start`: a first fold, or else the command that follows "--".

// npm moves to the package's root, but the user's paths are relative to where they stand.
process.chdir(process.env.INIT_CWD ?? '.');
if (process.argv.length === 2) process.argv.push('fold', '--benchmark', 'HP1-cubic');
await import('./bin.js');
