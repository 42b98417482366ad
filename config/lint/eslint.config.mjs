import js from '@eslint/js';

export default [
  js.configs.recommended,
  {
    languageOptions: {ecmaVersion: 2023, sourceType: 'script'},
    rules: {
      // A page's scripts share one scope. ESLint sees one file at a time, so tsc checks the names between them.
      'no-undef': 'off',
      'no-unused-vars': ['error', {vars: 'local'}],
      'eqeqeq': 'error',
      'no-var': 'error',
      'prefer-const': ['error', {destructuring: 'all'}],
      'max-lines': ['error', 500],
      'max-lines-per-function': ['error', 70],
      'no-restricted-properties': ['error', ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map(property =>
        ({property, message: 'What a user wrote must stay text. Use html(), svg() or fill().'}))],
    },
  },
];
