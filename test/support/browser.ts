import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { chromium } from "playwright-core";
import which from "which";
import { run } from "../../src/cli/demo/processes";
import { cache, deferToEnd } from "./cleanup";

/** One from PATH; else on Linux the one inside an npm package; else the installed Chrome. */
async function findChromium() {
  const installed =
    process.env.CHROME_PATH ??
    ["chromium", "google-chrome"].map((name) => which.sync(name, { nothrow: true })).find(Boolean);
  if (installed) return { executablePath: installed };
  if (process.platform !== "linux" || process.arch !== "x64") return { channel: "chrome" };

  const folder = join(cache, "chromium");
  if (!existsSync(join(folder, "package-lock.json"))) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "package.json"), "{}");
    await run("npm", [
      "install",
      "--ignore-scripts",
      "--prefix",
      folder,
      "@sparticuz/chromium@138",
    ]);
  }
  const packaged = createRequire(join(folder, "package.json"))("@sparticuz/chromium");
  return { executablePath: await (packaged.default ?? packaged).executablePath() };
}

let browser;

/** A browser profile that reaches nothing but loopback. */
export async function newBrowserContext(options = {}) {
  browser ??= findChromium().then(async (found) => {
    const args = [
      "--disable-background-networking",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      "--no-proxy-server",
    ];
    const launched = await chromium.launch({ ...found, args });
    deferToEnd(() => launched.close());
    return launched;
  });
  const permissions = ["clipboard-read", "clipboard-write"];
  const viewport = { width: 1280, height: 800 };
  return (await browser).newContext({ viewport, permissions, ...options });
}

/** Keeps a picture of every open page in `.cache/failures`. */
export async function photographPages(title) {
  const pages = (await browser)?.contexts().flatMap((context) => context.pages()) ?? [];
  for (const [at, page] of pages.entries()) {
    const name = `${title.replace(/\W+/g, "-").slice(0, 60)}-${at}.png`;
    await page.screenshot({ path: join(cache, "failures", name) });
  }
}
