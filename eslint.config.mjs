import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

/** Forbids one folder of `src` to import these folders of it, and these packages. */
function layer(folder, folders, packages = []) {
  const patterns = [
    { regex: `^(\\.\\./)+(${folders.join("|")})(/|$)`, message: "Imports point one way." },
    ...packages.map((name) => ({ regex: `^${name}`, message: `Not in ${folder}.` })),
  ];
  return {
    files: [`src/${folder}/**`],
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
}

const entryPoints = ["extension", "library", "testing", "cli"];
const serverSdk = "@launchdarkly/node-server-sdk";
const unused = [
  "error",
  { argsIgnorePattern: "^_", varsIgnorePattern: "^_", ignoreRestSiblings: true },
];

export default defineConfig(
  { ignores: ["**/dist/", ".cache/"] },
  js.configs.recommended,
  { files: ["**/*.ts"], extends: [tseslint.configs.recommended] },
  {
    languageOptions: { globals: globals.node },
    plugins: { "@typescript-eslint": tseslint.plugin },
    rules: {
      eqeqeq: "error",
      "no-unused-vars": "off",
      "@typescript-eslint/no-unused-vars": unused,
    },
  },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/no-confusing-void-expression": "off",
      "@typescript-eslint/no-unused-vars": unused,
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/switch-exhaustiveness-check": "error",
      "no-restricted-syntax": [
        "error",
        { selector: "Program > VariableDeclaration[kind='let']", message: "No module state." },
      ],
    },
  },
  layer(
    "core",
    ["protocol", "platform", "editor", "sidecar", "catalog", ...entryPoints],
    ["vscode", "node:"],
  ),
  layer(
    "protocol",
    ["platform", "editor", "sidecar", "catalog", ...entryPoints],
    ["vscode", "node:"],
  ),
  layer("platform", ["editor", "sidecar", "catalog", ...entryPoints], ["vscode"]),
  layer(
    "editor",
    ["sidecar/(main|start|configuration|http|flags|features|connections)", ...entryPoints],
    ["kafkajs", serverSdk],
  ),
  layer("sidecar", ["editor", ...entryPoints], ["vscode", serverSdk]),
  layer("cli", ["editor", "sidecar"], ["vscode"]),
  {
    files: ["test/**"],
    languageOptions: { globals: globals.mocha },
    rules: {
      "no-restricted-properties": [
        "error",
        ...["it", "describe", "this"].flatMap((object) =>
          ["only", "skip"].map((property) => ({ object, property, message: "Every test runs." })),
        ),
      ],
    },
  },
);
