import { copyFile, mkdir, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { transform } from "esbuild";
import { rollup } from "rollup";

/**
 * Writes `<name>.js`, which loads the rest from `lazy/`: one file with what its start needs, and one
 * for each dynamic import, which is not even read until it is used. esbuild splits only into ES
 * modules, which VS Code cannot load, and leaves a start a dozen files to open. So Rollup regroups it.
 */
export async function writeSplit(name, outputFiles, outdir) {
  const modules = new Map(outputFiles.map(({ path, text }) => [path, text]));
  const inMemory = {
    name: "in-memory",
    resolveId: (path, from = "") =>
      /^(node:|\w+$)/.test(path) ? false : resolve(dirname(from), path),
    load: (path) => modules.get(path),
  };
  const input = { [name]: resolve(outdir, `${name}.js`) };
  const options = { input, treeshake: false, preserveEntrySignatures: "allow-extension" };
  const { output } = await (
    await rollup({ ...options, plugins: [inMemory] })
  ).generate({
    format: "cjs",
    // `require` is quicker, and in an extension host only it is given the user's proxy settings.
    dynamicImportInCjs: false,
    chunkFileNames: (chunk) => `${name}-${chunk.name.replace(/-\w{8}$/, "")}.js`,
  });
  await mkdir(join(outdir, "lazy"), { recursive: true });
  for (const { fileName, code } of output) {
    const minified = await transform(code, { minify: true, format: "cjs", target: "node20" });
    await writeFile(join(outdir, "lazy", fileName), minified.code);
  }
  await copyFile(new URL("cached-entry.cjs", import.meta.url), join(outdir, `${name}.js`));
}
