import semver from "semver";
import type { Manifest } from "./manifest";

const OLDEST_VSCODE = "1.90.0";

/** What would keep the library from running, and `init` cannot fix. */
export function compatibilityWarnings(manifest: Manifest, hasBundler: boolean): string[] {
  const warnings: string[] = [];
  const { vscode } = manifest.engines;
  if (allowsBelow(vscode, OLDEST_VSCODE)) {
    warnings.push(
      `engines.vscode is ${vscode}, and Signalbox needs VS Code 1.90. Raise it to ^${OLDEST_VSCODE}.`,
    );
  }
  const { webpack } = manifest.devDependencies;
  if (webpack && semver.validRange(webpack) && semver.gtr("5.0.0", webpack)) {
    warnings.push(`webpack ${webpack} cannot import Signalbox. Update to webpack 5.`);
  }
  if (!hasBundler && !Object.hasOwn(manifest.dependencies, "signalbox")) {
    warnings.push(
      'With no bundler, a VSIX has only "dependencies". Put signalbox there, and not in "devDependencies".',
    );
  }
  if (!hasBundler && manifest.browser) {
    warnings.push('A web extension cannot load a package, so "browser" needs a bundler.');
  }
  return warnings;
}

function allowsBelow(range: string, version: string): boolean {
  const lowest = semver.validRange(range) && semver.minVersion(range);
  // An Insiders build of a version counts as that version.
  return Boolean(lowest && semver.lt(lowest, `${version}-0`));
}
