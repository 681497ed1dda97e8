import { parsePreferences, type Preferences } from "../../protocol/preferences";
import type { Problem } from "../../protocol/problems";
import { API_ROOT } from "../../protocol/routes";
import { ApiError, orBadRequest } from "../http/api-error";
import type { Handlers } from "../http/server";

/** @param trust is given the certificates of the PEM files, which replace those before */
export function preferenceHandlers(
  trust: (roots: string[]) => void,
): Handlers<"readPreferences" | "replacePreferences"> {
  let paths: string[] = [];
  const show = (origin: string): Preferences => ({
    api_version: "gateway/v1",
    kind: "Preferences",
    metadata: { self: `${origin}${API_ROOT}/preferences` },
    spec: { tls_pem_paths: paths, trust_all_certificates: false },
  });

  return {
    readPreferences: ({ origin }) => show(origin),
    async replacePreferences({ body, origin }) {
      const wanted = orBadRequest(parsePreferences(body)).spec.tls_pem_paths ?? [];
      trust(await certificatesIn(wanted));
      paths = wanted;
      return show(origin);
    },
  };
}

async function certificatesIn(paths: string[]): Promise<string[]> {
  const { anchorsIn } = await import("./stores/open-store");
  const { readStoreFile, storeFault } = await import("./stores/store-file");
  const certificates: string[] = [];
  const problems: Problem[] = [];
  for (const [index, path] of paths.entries()) {
    try {
      certificates.push(...(await anchorsIn(await readStoreFile(path), {})));
    } catch (error) {
      const { message } = storeFault("file", path, error);
      problems.push({ detail: message, source: `spec.tls_pem_paths.${index}` });
    }
  }
  if (problems.length > 0) throw new ApiError("invalid_input", problems);
  return certificates;
}
