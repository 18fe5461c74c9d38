import { writeFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { checkExposure } from '../../../dist/shared/plumbing/config/secrets.js';
import { loadSettings, misspeltVariables } from '../../../dist/shared/plumbing/config/settings.js';
import { scratch } from '../../support/processes.js';

function configFile(t, content) {
  const file = path.join(scratch(t), 'config.json');
  writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content));
  return file;
}

test('a flag beats a variable, which beats the config file, which beats the default', async (t) => {
  const config = configFile(t, { seed: 1, population: 1, top: 9 });
  const settings = await loadSettings(
    { seed: '3' },
    { FIREFOLD_CONFIG: config, FIREFOLD_SEED: '2', FIREFOLD_POPULATION: '2', FIREFOLD_TOP: '' },
  );
  t.like(settings, { seed: 3, population: 2, top: 9, runs: 5 });
});

test("a flag also beats its partner's variable", async (t) => {
  const settings = await loadSettings(
    { tokenFile: 'f', format: 'csv' },
    { FIREFOLD_TOKEN: 't', FIREFOLD_JSON: '1' },
  );
  t.like(settings, { token: undefined, tokenFile: 'f', json: false, format: 'csv' });
});

test('values mean what they say', async (t) => {
  const variables = {
    FIREFOLD_INSECURE: '0',
    FIREFOLD_STOP_WHEN_FROZEN: 'no',
    FIREFOLD_MAX_EVALUATIONS: '1e6',
    FIREFOLD_TIME: '1.5m',
    FIREFOLD_LISTEN: '[::1]:80',
  };
  t.like(await loadSettings({}, variables), {
    insecure: false,
    stopWhenFrozen: false,
    maxEvaluations: 1e6,
    time: 90,
    listen: { host: '::1', port: 80 },
  });
});

test('a bad value is refused with where it came from', async (t) => {
  for (const population of ['abc', '1.5', '0', '0x10', '', '4097']) {
    await t.throwsAsync(loadSettings({ population }, {}), {
      message: /^--population must be a whole number/,
    });
  }
  await t.throwsAsync(loadSettings({}, { FIREFOLD_TIME: 'soon' }), {
    message: /^FIREFOLD_TIME must be a duration/,
  });
  await t.throwsAsync(loadSettings({ config: configFile(t, { json: 'maybe' }) }, {}), {
    message: /^"json" in the config file/,
  });
});

test('a misspelt key or variable gets a suggestion', async (t) => {
  await t.throwsAsync(loadSettings({ config: configFile(t, { populaton: 4 }) }, {}), {
    message: /did you mean "population"/,
  });
  t.deepEqual(misspeltVariables({ FIREFOLD_THREDS: '1', FIREFOLD_SERVICE_HOST: 'x' }), [
    '"FIREFOLD_THREDS" is ignored; did you mean FIREFOLD_THREADS?',
  ]);
});

test('a refusal never shows a secret', async (t) => {
  for (const flags of [
    { nats: 'http://user:hunter@host' },
    { config: configFile(t, '{"token": hunter}') },
  ]) {
    t.notRegex((await t.throwsAsync(loadSettings(flags, {}))).message, /hunter/);
  }
});

test('only loopback is open without a token or --insecure', (t) => {
  for (const host of ['127.0.0.1', '127.8.0.1', '::1', 'localhost']) {
    t.notThrows(() => checkExposure({ host, port: 1 }, undefined, false));
  }
  for (const host of ['0.0.0.0', '::', '127.example.org']) {
    t.throws(() => checkExposure({ host, port: 1 }, undefined, false));
    t.notThrows(() => checkExposure({ host, port: 1 }, 'token', false));
    t.notThrows(() => checkExposure({ host, port: 1 }, undefined, true));
  }
});
