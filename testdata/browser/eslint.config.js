// ESLint's rules for all JavaScript of the project. .ci/run uses them from the project's root.
"use strict";
const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
  js.configs.recommended,
  {
    languageOptions: { sourceType: "script", globals: globals.browser },
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error", "max-len": ["error", 120] },
  },
  // The front end is modules, apart from the script of its worker.
  { files: ["cmd/internal/web/files/*.js"], ignores: ["**/worker.js"], languageOptions: { sourceType: "module" } },
  // This holds build products.
  { ignores: ["site/"] },
  // The files of the page's script are joined, and share their top-level names. tsc checks those.
  {
    files: ["conformance/internal/page/script/*.js"],
    rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] },
  },
  // The test scripts run in Node, and hand some of their functions to a browser.
  { files: ["testdata/browser/*.js"], languageOptions: { sourceType: "commonjs", globals: globals.node } },
];
