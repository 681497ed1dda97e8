import { readFileSync } from "node:fs";
import { release } from "node:os";
import type { OperatingSystem } from "../../core/context";
import { toSemver } from "../../core/versions";

interface SystemProbe {
  arch: string;
  platform: string;
  /** `os.release()` */
  kernel(): string;
  /** A file's text, or nothing if it cannot be read. */
  read(path: string): string;
}

const thisMachine: SystemProbe = {
  arch: process.arch,
  platform: process.platform,
  kernel: release,
  read(path) {
    try {
      return readFileSync(path, "utf8");
    } catch {
      return "";
    }
  },
};

const FIRST_WINDOWS_11_BUILD = 22000;

export function describeSystem(probe = thisMachine): OperatingSystem {
  return { ...describeProduct(probe), arch: probe.arch };
}

/** The product's name and version, not the kernel's. */
function describeProduct(probe: SystemProbe): OperatingSystem {
  switch (probe.platform) {
    case "win32": {
      const [major = 0, minor = 0, build = 0] = toSemver(probe.kernel()).split(".").map(Number);
      const product = major === 10 && build >= FIRST_WINDOWS_11_BUILD ? 11 : major;
      return { name: "Windows", version: `${product}.${minor}.${build}`, type: "Windows" };
    }
    case "darwin": {
      const plist = probe.read("/System/Library/CoreServices/SystemVersion.plist");
      const version = /<key>ProductVersion<\/key>\s*<string>([^<]*)/.exec(plist)?.[1] ?? "";
      return { name: "macOS", version: toSemver(version), type: "MacOS" };
    }
    case "linux": {
      const about = probe.read("/etc/os-release") || probe.read("/usr/lib/os-release");
      const field = (key: string) => new RegExp(`^${key}=["']?([^"'\n]*)`, "m").exec(about)?.[1];
      const distribution = field("NAME")?.replace("GNU/Linux", "Linux") ?? "Linux";
      const name = distribution.includes("Linux") ? distribution : `${distribution} Linux`;
      return { name, version: toSemver(field("VERSION_ID") ?? ""), type: "Linux" };
    }
    default:
      return { name: probe.platform, version: toSemver(probe.kernel()), type: "Other" };
  }
}
