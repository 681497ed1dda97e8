import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { scratchFolder } from "../support/cleanup";

const body = `  const { name } = context.extension.packageJSON;
  context.subscriptions.push(vscode.window.setStatusBarMessage(name + " is on"));
`;

const typescript = {
  devDependencies: { "@types/vscode": "~1.90", "@types/node": "20.x", typescript: "^5.4" },
  files: {
    "src/extension.ts": `import * as vscode from "vscode";\n\nexport function activate(context: vscode.ExtensionContext) {\n${body}}\n`,
    "tsconfig.json": JSON.stringify({
      compilerOptions: {
        module: "Node16",
        target: "ES2022",
        lib: ["ES2022"],
        rootDir: "src",
        strict: true,
      },
    }),
    ".vscodeignore": "src/**\nnode_modules/**\n*.config.js\n**/tsconfig.json\n",
  },
};

/** The kinds of project that VS Code's generator makes. */
export const kinds = {
  plain: {
    main: "./extension.js",
    install: "--save",
    files: {
      "extension.js": `const vscode = require("vscode");\n\nfunction activate(context) {\n${body}}\n\nmodule.exports = { activate };\n`,
      ".vscodeignore": ".vscode/**\n",
    },
  },
  esm: {
    main: "./extension.js",
    type: "module",
    install: "--save",
    files: {
      "extension.js": `import * as vscode from "vscode";\n\nexport function activate(context) {\n${body}}\n`,
    },
  },
  esbuild: {
    ...typescript,
    tools: { esbuild: "^0.28.2" },
    build:
      "tsc --noEmit && esbuild src/extension.ts --bundle --minify --format=cjs --platform=node --external:vscode --outdir=dist",
  },
  webpack: {
    ...typescript,
    tools: { webpack: "^5", "webpack-cli": "^6", "ts-loader": "^9" },
    build: "webpack --mode production",
    files: {
      ...typescript.files,
      "webpack.config.js": `module.exports = {
        target: "node",
        entry: "./src/extension.ts",
        output: { filename: "extension.js", libraryTarget: "commonjs2" },
        externals: { vscode: "commonjs vscode" },
        resolve: { extensions: [".ts", ".js"] },
        module: { rules: [{ test: /\\.ts$/, loader: "ts-loader" }] },
      };`,
    },
  },
};

export function newExtension(name) {
  const { main = "./dist/extension.js", type, files, build, devDependencies, tools } = kinds[name];
  const cwd = join(scratchFolder(), name);
  const manifest = {
    name,
    publisher: "example",
    version: "1.0.0",
    engines: { vscode: "^1.90.0" },
    main,
    type,
    activationEvents: ["onStartupFinished"],
    scripts: build && { "vscode:prepublish": build },
    devDependencies: { ...devDependencies, ...tools },
  };
  const all = {
    ...files,
    "package.json": JSON.stringify(manifest, undefined, 2),
    "README.md": "New.\n",
  };
  for (const [path, text] of Object.entries(all)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), text);
  }
  return cwd;
}
