import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const folder = (name, message) => ({ regex: `(^|/)${name}/`, message });
const ABOVE_SHARED = folder('(cli|coordinator|node-agent)', 'shared/ imports nothing above it.');
const ONE_NATS_FILE = {
  regex: '^nats$',
  message: 'Only shared/transport/nats.ts imports the client.',
};
const SCIENCE = [
  folder('benchmarks', 'The search knows no answers.'),
  folder(
    '(config|files|formats|http|log|page|transport)',
    'The science knows no files or networks.',
  ),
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
    ignores: ['shared/kernel/assembly/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  // The AssemblyScript compiler checks the kernel's types, and its 64-bit literals are exact.
  {
    files: ['shared/kernel/assembly/**/*.ts'],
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
  { files: ['test/pages/**'], languageOptions: { globals: globals.browser } },

  restrict(['cli/**'], ONE_NATS_FILE),
  restrict(['coordinator/**'], ONE_NATS_FILE, folder('(cli|node-agent)', 'Import shared/ only.')),
  restrict(['node-agent/**'], ONE_NATS_FILE, folder('(cli|coordinator)', 'Import shared/ only.')),
  restrict(['shared/**'], ONE_NATS_FILE, ABOVE_SHARED),
  restrict(['shared/transport/nats.ts'], ABOVE_SHARED),
  restrict(
    ['shared/{model,search}/**', 'shared/kernel/{calls,kernel}.ts'],
    ONE_NATS_FILE,
    ABOVE_SHARED,
    ...SCIENCE,
  ),
);
