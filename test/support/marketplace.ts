import { readFileSync } from "node:fs";
import { httpServer, reply } from "./servers";

const MANIFEST = "Microsoft.VisualStudio.Code.Manifest";
const PACKAGE = "Microsoft.VisualStudio.Services.VSIXPackage";
/** A query with this flag asks for the newest version alone. */
const LATEST_ONLY = 0x200;
const anyOrigin = { "access-control-allow-origin": "*", "access-control-allow-headers": "*" };

/** A marketplace on loopback for one extension. `add` each `{ manifest, vsix }`, oldest first. */
export async function marketplace() {
  const releases = [];
  /** The version of each VSIX that was fetched. */
  const downloads = [];

  function listing(listed) {
    const { name, displayName, publisher } = listed[0].manifest;
    const date = "2020-01-01T00:00:00Z";
    return {
      extensionId: "00000000-0000-4000-8000-000000000001",
      extensionName: name,
      displayName,
      publisher: { publisherId: publisher, publisherName: publisher, displayName: publisher },
      flags: "validated, public",
      releaseDate: date,
      publishedDate: date,
      lastUpdated: date,
      statistics: [],
      versions: listed.map(({ manifest: { version, engines } }) => ({
        version,
        lastUpdated: date,
        assetUri: `${server.url}/assets/${version}`,
        fallbackAssetUri: `${server.url}/assets/${version}`,
        files: [MANIFEST, PACKAGE].map((assetType) => ({ assetType })),
        properties: [{ key: "Microsoft.VisualStudio.Code.Engine", value: engines.vscode }],
      })),
    };
  }

  function search({ filters, flags }) {
    const found = listing(flags & LATEST_ONLY ? releases.slice(0, 1) : releases);
    const names = [found.extensionId, `${found.publisher.publisherName}.${found.extensionName}`];
    return filters[0].criteria.some(({ value }) => names.includes(value)) ? [found] : [];
  }

  function answer({ method, url, body }, response) {
    if (method === "OPTIONS") return response.writeHead(204, anyOrigin).end();
    if (url.endsWith("/extensionquery")) {
      const extensions = search(JSON.parse(body));
      return reply(response, 200, { results: [{ extensions, resultMetadata: [] }] }, anyOrigin);
    }
    const [, version, asset] = /^\/assets\/([^/]+)\/([^?]+)/.exec(url) ?? [];
    const release = releases.find(({ manifest }) => manifest.version === version);
    if (!release) return reply(response, 404, {}, anyOrigin);
    if (asset === MANIFEST) return reply(response, 200, release.manifest, anyOrigin);
    downloads.push(version);
    response.writeHead(200, anyOrigin).end(readFileSync(release.vsix));
  }

  const server = await httpServer(answer);
  return {
    env: { EXTENSIONS_GALLERY: JSON.stringify({ serviceUrl: server.url }) },
    downloads,
    add: (release) => releases.unshift(release),
  };
}
