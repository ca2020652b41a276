import js from '@eslint/js';
import tseslint from 'typescript-eslint';
import noCircles from './.ci/no-circles.js';

/** Imports run one way: runs → objectives, optimizers, geometries → core. */
const layer = (folder, banned) => ({
  files: [`${folder}/**/*.ts`],
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [{ regex: `^(\\.\\./)+(${banned.join('|')})/`, message: `${folder} may not import this layer.` }] },
    ],
  },
});

export default tseslint.config(
  { ignores: ['dist', 'results'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ['**/*.{js,mjs}'], languageOptions: { globals: { console: 'readonly', process: 'readonly' } } },
  {
    files: ['{core,geometries,objectives,optimizers,runs}/**/*.ts'],
    plugins: { local: { rules: { 'no-circles': noCircles } } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'local/no-circles': 'error',
    },
  },
  layer('core', ['geometries', 'objectives', 'optimizers', 'runs']),
  layer('geometries', ['objectives', 'optimizers', 'runs']),
  layer('objectives', ['geometries', 'optimizers', 'runs']),
  layer('optimizers', ['geometries', 'objectives', 'runs']),
);
