// `make lint` installs ESLint and these two packages beside the Python tools.
const js = require("@eslint/js");
const globals = require("globals");
const { readFileSync, readdirSync } = require("node:fs");

const FOLDER = "assets/scripts";
const scripts = readdirSync(`${__dirname}/${FOLDER}`).filter((name) => name.endsWith(".js"));

// Plain scripts share one scope, so each may use what the others declare at their top level.
function declaredIn(script) {
  const source = readFileSync(`${__dirname}/${FOLDER}/${script}`, "utf8");
  return [...source.matchAll(/^(?:const|let|class|(?:async )?function) (\w+)/gm)].map(([, name]) => [name, "readonly"]);
}

module.exports = scripts.map((script) => ({
  files: [`${FOLDER}/${script}`],
  languageOptions: {
    sourceType: "script",
    globals: {
      ...globals.browser,
      Bokeh: "readonly",
      ...Object.fromEntries(scripts.filter((other) => other !== script).flatMap(declaredIn)),
    },
  },
  rules: { ...js.configs.recommended.rules, "no-unused-vars": ["error", { vars: "local" }] },
}));
