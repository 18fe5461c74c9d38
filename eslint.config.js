import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const folder = (name, message) => ({ regex: `(^|/)${name}/`, message });
const ABOVE_SHARED = folder(
  '(cli|library|coordinator|node-agent)',
  'shared/ imports nothing above it.',
);
const ONE_NATS_FOLDER = {
  regex: '^nats$',
  message: 'Only shared/plumbing/transport/nats/ imports the client.',
};
const SCIENCE = [
  folder('plumbing', 'The science knows no files or networks, and the search no answers.'),
  { regex: '^node:(?!crypto$)', message: 'The science knows no processes, files or networks.' },
];

const restrict = (files, ...patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

export default defineConfig(
  { ignores: ['dist', 'proto/generated'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { curly: ['error', 'multi-line'] } },
  {
    files: ['**/*.ts'],
    ignores: ['shared/science/kernel/assembly/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  // The AssemblyScript compiler checks the kernel's types, and its 64-bit literals are exact.
  {
    files: ['shared/science/kernel/assembly/**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: { 'no-loss-of-precision': 'off' },
  },
  {
    files: ['**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-explicit-any': 'error',
    },
  },
  {
    files: ['test/pages/**', 'test/bench/pages.js'],
    languageOptions: { globals: globals.browser },
  },

  restrict(['cli/**'], ONE_NATS_FOLDER),
  restrict(['library/**'], ONE_NATS_FOLDER, folder('cli', 'The library knows no terminal.')),
  restrict(
    ['coordinator/**'],
    ONE_NATS_FOLDER,
    folder('(cli|library|node-agent)', 'Import shared/ only.'),
    {
      regex: 'science/(search|kernel|lattices)/(?!(algorithm|job-spec|schedule)\\.js$)',
      allowTypeImports: true,
      message: 'Ask the kind of job.',
    },
  ),
  restrict(
    ['node-agent/**'],
    ONE_NATS_FOLDER,
    folder('(cli|library|coordinator)', 'Import shared/ only.'),
  ),
  restrict(['shared/**'], ONE_NATS_FOLDER, ABOVE_SHARED),
  restrict(['shared/plumbing/transport/nats/**'], ABOVE_SHARED),
  restrict(
    ['shared/plumbing/{formats,page}/**'],
    ONE_NATS_FOLDER,
    ABOVE_SHARED,
    folder('(http|transport)', 'A format does not know how it travels.'),
  ),
  {
    ...restrict(['shared/science/**'], ONE_NATS_FOLDER, ABOVE_SHARED, ...SCIENCE),
    // These two build and read the kernel's own files.
    ignores: ['shared/science/kernel/{compile.mjs,modules.ts}'],
  },
);
