import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const root = join(__dirname, "..", "..");
export const cache = join(root, ".cache");

const scopes = [[]];

/** Undoes something when the innermost scope ends: a test, a suite's `share`, or the whole run. */
export function defer(undo) {
  scopes.at(-1).push(undo);
}

export function deferToEnd(undo) {
  scopes[0].push(undo);
}

export function openScope() {
  scopes.push([]);
}

export async function closeScope() {
  const failures = [];
  for (const undo of scopes.pop().reverse()) {
    await (async () => undo())().catch((error) => failures.push(error));
  }
  if (failures.length > 0) throw failures[0];
}

/** A worker of a parallel run ends its scope after each file, and goes on with the next. */
export function closeRun() {
  return closeScope().finally(openScope);
}

/** For a script, which has no mocha to end its scope. */
export async function inScope(task) {
  openScope();
  try {
    return await task();
  } finally {
    await closeScope();
  }
}

/** Sets something up once for all the tests of a suite. */
export function share(setUp) {
  before(function () {
    this.timeout(20 * 60_000);
    openScope();
    return setUp();
  });
  after(closeScope);
}

export function scratchFolder(until = defer) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "signalbox-")));
  until(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** The environment, without whatever would steer the product. */
export function cleanEnvironment(extra = {}) {
  const steering = /^(SIGNALBOX_|VSCODE_|(HTTPS?|NO|ALL)_PROXY$)/i;
  const kept = Object.entries(process.env).filter(([name]) => !steering.test(name));
  return { ...Object.fromEntries(kept), ...extra };
}
