import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import noImportCycles from './scripts/no-import-cycles.mjs';

const forbidImports = (files, group, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] },
});

export default [
  { ignores: ['dist', '**/build', '**/.venv', 'out'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { rules: { eqeqeq: 'error', '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  {
    files: ['src/**/*.ts', 'plugins/**/*.ts'],
    plugins: { simgate: { rules: { 'no-import-cycles': noImportCycles } } },
    rules: { 'simgate/no-import-cycles': 'error' },
  },
  { files: ['plugins/fmu/**/*.ts'], rules: { 'simgate/no-import-cycles': ['error', { allowTypes: true }] } },
  forbidImports(['src/protocol/**'], ['../*/*', '!../platform/*'], 'Imports point toward protocol/.'),
  forbidImports(['src/kernel/**'], ['node:*', '../*/*', '!../protocol/*'], 'The kernel does no I/O.'),
  forbidImports(['src/fmi/**'], ['**/plugins/**', '**/run/*', '**/scenario/*'], 'The FMI library stands on its own.'),
  forbidImports(
    ['plugins/**'],
    ['**/src/kernel/*', '**/src/transport/*', '**/src/scenario/*', '**/src/results/*', '**/src/run/*', '**/src/cli/*'],
    'A built-in plugin reaches the host only as a third party does.',
  ),
];
