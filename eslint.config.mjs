import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import globals from "globals";
import tseslint from "typescript-eslint";

/** What each folder of `src` may import besides itself. */
const arrows = {
  core: [],
  platform: ["core"],
  sources: ["core", "platform"],
  control: ["core", "platform", "sources"],
  protocol: ["core"],
  app: ["core", "platform", "control/index.ts", "protocol", "catalog.ts"],
  sidecar: ["core", "platform", "sources", "protocol", "catalog.ts", "stamp.ts"],
  cli: ["core", "platform", "sources", "protocol", "catalog.ts"],
};

const zones = Object.entries(arrows).map(([folder, allowed]) => ({
  target: `src/${folder}`,
  from: "src",
  except: [folder, ...allowed],
  message: "Imports follow the arrows in docs/architecture.md.",
}));

zones.push({
  target: ["src/sources", "src/control", "src/platform/*.ts"],
  from: ["src/platform/node", "src/platform/web"],
  message: "Take a Platform, so that this runs in Node and in a web worker alike.",
});

/** Forbids these files to import packages whose names start like this. */
function without(files, packages) {
  const patterns = packages.map((name) => ({ regex: `^${name}`, message: "Not in this folder." }));
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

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
  {
    files: ["src/**/*.ts"],
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      "import-x/resolver-next": [createNodeResolver({ extensions: [".ts", ".js", ".json"] })],
    },
    rules: {
      "import-x/no-restricted-paths": ["error", { zones }],
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
    },
  },
  without(["src/{core,protocol,sources}/**", "src/platform/*.ts"], ["vscode", "node:", serverSdk]),
  without(["src/control/**", "src/platform/web/**"], ["node:", serverSdk]),
  {
    files: ["src/{core,sources,control}/**", "src/platform/*.ts", "src/platform/web/**"],
    rules: { "no-restricted-globals": ["error", "process", "Buffer", "setImmediate"] },
  },
  without(["src/app/**"], [serverSdk]),
  without(["src/sidecar/**"], ["vscode", serverSdk]),
  without(["src/cli/**"], ["vscode"]),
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
