import { builtInAttributes } from "../../core/context";
import { channels } from "../../core/definitions";
import { nearMiss } from "../../core/nearest";

export const SYSTEM_TYPES = ["Windows", "MacOS", "Linux", "Other"];

/** The attributes that never have any other value. */
export const ALL_VALUES: Readonly<Record<string, readonly string[]>> = {
  "os.type": SYSTEM_TYPES,
  "vscode.extension.channel": channels,
};

/** Other editors and remotes exist, so these only show how a value is spelt. */
const COMMON_VALUES: Readonly<Record<string, readonly string[]>> = {
  "vscode.app": [
    "Visual Studio Code",
    "Visual Studio Code - Insiders",
    "VSCodium",
    "Cursor",
    "Windsurf",
    "code-server",
  ],
  "vscode.remote": [
    "none",
    "wsl",
    "ssh-remote",
    "dev-container",
    "attached-container",
    "codespaces",
    "tunnel",
    "server",
  ],
  "os.arch": ["x64", "arm64", "arm", "ia32"],
};

/** Maps "<attribute> <a common name, in lower case>" to the value that a device reports. */
const OTHER_NAMES = new Map([
  ["os.type win32", "Windows"],
  ["os.type darwin", "MacOS"],
  ["os.type mac", "MacOS"],
  ["os.type osx", "MacOS"],
  ["os.arch amd64", "x64"],
  ["os.arch x86_64", "x64"],
  ["os.arch aarch64", "arm64"],
  ["vscode.app vscode", "Visual Studio Code"],
  ["vscode.app vs code", "Visual Studio Code"],
  ["vscode.remote ssh", "ssh-remote"],
  ["vscode.remote local", "none"],
  ["vscode.remote code-server", "server"],
]);

export const deviceAttributes = () => [...builtInAttributes(), "sidecar.version"];

export function holdsVersion(attribute: string): boolean {
  return attribute.endsWith(".version") && deviceAttributes().includes(attribute);
}

/** The built-in attribute that `name` is a misspelling of, or is the end of. */
export function attributeMeant(name: string): string | undefined {
  const names = deviceAttributes();
  if (names.includes(name)) return undefined;
  return nearMiss(name, names) ?? names.find((known) => known.endsWith(`.${name}`));
}

/** How a device spells this value, if it is known to spell it otherwise. */
export function valueMeant(attribute: string, value: string): string | undefined {
  const lowerCase = value.toLowerCase();
  if (attribute === "vscode.language") {
    const spelling = lowerCase.replace("_", "-");
    return spelling === value ? undefined : spelling;
  }
  const known = [ALL_VALUES, COMMON_VALUES].find((table) => Object.hasOwn(table, attribute));
  return OTHER_NAMES.get(`${attribute} ${lowerCase}`) ?? nearMiss(value, known?.[attribute] ?? []);
}
