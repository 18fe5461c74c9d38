const failures = [];
let checks = 0;

export function check(name, holds) {
  checks++;
  if (!holds) failures.push(name);
}

/** In the words of the test runner, which .ci/run counts. */
export function report() {
  for (const name of failures) console.log(`  wrong: ${name}`);
  console.log(`  ${checks - failures.length} tests passed\n  ${failures.length} tests failed`);
  process.exitCode = failures.length > 0 ? 1 : 0;
}
