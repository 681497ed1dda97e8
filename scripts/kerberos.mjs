// node scripts/kerberos.mjs
// Adds Kerberos to the build in `dist`. Nothing else in the project needs a compiler.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const script = fileURLToPath(import.meta.url);
const root = dirname(dirname(script));
const native = join(root, "native");

const SHIPPED_FILES = ["package.json", "lib", "build/Release/kerberos.node"];

/** The packages whose code is in those files, for the list of licences. */
export const kerberosPackages = [
  "native/node_modules/kerberos",
  "native/node_modules/node-addon-api",
];

/** Puts the `kerberos` package, compiled for this platform, beside the sidecar in `outdir`. */
export function addKerberos(outdir) {
  compileIfOutdated();
  const target = join(outdir, "kerberos");
  rmSync(target, { recursive: true, force: true });
  for (const path of SHIPPED_FILES) {
    cpSync(join(native, "node_modules/kerberos", path), join(target, path), { recursive: true });
  }
}

function compileIfOutdated() {
  const marker = join(native, "node_modules/.built-from");
  const lock = readFileSync(join(native, "package-lock.json"));
  const wanted = `${process.platform}-${process.arch} ${createHash("sha256").update(lock).digest("hex")}`;
  if (existsSync(marker) && readFileSync(marker, "utf8") === wanted) return;

  console.log("Compiling Kerberos…");
  const options = { cwd: native, stdio: "inherit" };
  execSync("npm ci --ignore-scripts --no-audit --no-fund", options);
  // node-gyp downloads Node's headers, unless it is shown those that came with Node.
  const prefix = dirname(dirname(process.execPath));
  const hasHeaders = existsSync(join(prefix, "include/node/node_api.h"));
  const headers = hasHeaders ? `--nodedir="${prefix}"` : "";
  try {
    execSync(`npm run -s compile -- --loglevel=error ${headers}`, options);
  } catch {
    throw new Error(
      "Kerberos was not compiled. It needs a C++ compiler, Python and, on Linux, make and GSSAPI's headers (libkrb5-dev or krb5-devel).",
    );
  }
  writeFileSync(marker, wanted);
}

if (process.argv[1] === script) {
  try {
    addKerberos(join(root, "dist"));
    console.log("The build in dist now has Kerberos.");
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}
