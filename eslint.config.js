import js from '@eslint/js'
import prettier from 'eslint-config-prettier'
import vue from 'eslint-plugin-vue'
import { defineConfig, globalIgnores } from 'eslint/config'
import globals from 'globals'
import ts from 'typescript-eslint'
import { importsOneWay } from './scripts/imports-one-way.js'

/** From the top down. A folder imports only from itself, from the rows below it, and from the files beside them. */
const LAYERS = {
  'src/shared': [
    ['api'],
    ['report', 'export', 'import', 'study'],
    ['playback', 'ears'],
    ['tracker'],
    ['rig'],
    ['suggestions'],
    ['scoring'],
    ['bank'],
    ['control'],
    ['design'],
    ['measurement', 'simulation', 'interpolation'],
    ['evaluation'],
    ['formats', 'convolver'],
    ['signal'],
  ],
  'src/main': [['cli'], ['desktop', 'server'], ['lab'], ['tracker'], ['audio', 'store']],
  'src/renderer': [
    ['shell'],
    ['rig', 'measure', 'ears', 'design', 'verify', 'listen', 'export'],
    ['parts'],
    ['plots'],
    ['stores'],
    ['lab'],
    ['ui'],
  ],
}

export default defineConfig(
  globalIgnores(['out', 'dist', 'test-results', 'playwright-report']),
  js.configs.recommended,
  ts.configs.strict,
  vue.configs['flat/recommended'],
  prettier,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      'max-lines': ['error', { max: 400 }],
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
    },
  },
  { files: ['bin/*.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['src/renderer/**', 'e2e/**'],
    languageOptions: { globals: globals.browser, parserOptions: { parser: ts.parser } },
    rules: { 'vue/no-v-html': 'error', 'vue/require-default-prop': 'off' },
  },
  {
    files: ['src/**/*.{ts,vue}'],
    ignores: ['**/*.test.ts'],
    plugins: { local: { rules: { 'imports-one-way': importsOneWay(LAYERS) } } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'local/imports-one-way': 'error',
    },
  },
)
