import js from '@eslint/js';
import vue from 'eslint-plugin-vue';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import layout from './scripts/lint-floors.mjs';

/** The floors of src-core, from the top. No mechanism may import another. */
const FLOORS = [
  'workbench',
  'lab',
  'inspect',
  'catalogue.ts',
  'mechanisms/*',
  'compile',
  'machine/system',
  'machine/os',
  'machine/cpu',
  'machine/isa',
  'machine/memory',
  'machine/engine',
  'common',
];

const HOSTS = {
  regex: '^(node:|electron$|better-sqlite3$|@main/)|/src-main/',
  message: 'Only src-main may reach the host.',
};
const INTERFACE = {
  regex: '^(vue|pinia|naive-ui)$|/src-renderer/',
  message: 'Only src-renderer may use the interface.',
};
const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

export default defineConfig(
  { ignores: ['out', 'dist', 'test-results', 'playwright-report'] },
  js.configs.recommended,
  typescript.configs.recommended,
  vue.configs['flat/essential'],
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { eqeqeq: 'error', 'no-eval': 'error', 'vue/no-v-html': 'error' },
  },
  { files: ['**/*.vue'], languageOptions: { parserOptions: { parser: typescript.parser } } },
  { files: ['**/*.{js,cjs}'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['src-*/**/*.{ts,vue}'],
    plugins: { layout },
    rules: {
      'layout/no-cycles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  {
    files: ['src-core/**'],
    plugins: { layout },
    rules: {
      'layout/downwards': ['error', { base: 'src-core', floors: FLOORS }],
      ...forbid(HOSTS, INTERFACE),
      // A simulation must give the same result everywhere.
      'no-restricted-globals': [
        'error',
        'Date',
        'performance',
        'process',
        'window',
        'document',
        'crypto',
      ],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
  { files: ['src-main/**'], rules: forbid(INTERFACE) },
  { files: ['src-renderer/**'], rules: forbid(HOSTS) },
  {
    files: ['src-renderer/**/*.vue'],
    ignores: ['src-renderer/widgets/**'],
    rules: {
      'vue/no-restricted-syntax': [
        'error',
        {
          selector:
            'VElement[rawName="NSelect"] > VStartTag VIdentifier[name=/^(clearable|multiple)$/]',
          message: 'Use OptionalSelect, in which a key can take a choice back.',
        },
        { selector: 'VElement[rawName="NDropdown"]', message: 'Use DropMenu, which Tab closes.' },
      ],
    },
  },
);
