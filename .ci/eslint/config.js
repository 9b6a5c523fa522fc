import js from '@eslint/js';
import globals from 'globals';

export default [
  js.configs.recommended,
  {
    languageOptions: {globals: globals.browser},
    rules: {eqeqeq: ['error', 'always', {null: 'ignore'}], 'prefer-const': 'error', 'no-var': 'error'},
  },
];
