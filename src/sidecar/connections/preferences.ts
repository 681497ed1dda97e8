import { parsePreferences, type Preferences } from "../../protocol/preferences";
import type { Problem } from "../../protocol/problems";
import { API_ROOT } from "../../protocol/routes";
import { ApiError, orBadRequest } from "../http/api-error";
import type { Handlers } from "../http/server";
import { readStoreFile, storeFault } from "./stores/store-file";
import { readTruststore } from "./stores/store-source";

/** The preferences, and their routes. A request that has any problem changes nothing. */
export class PreferenceStore {
  kerberosConfigFile?: string;
  #pemPaths: string[] = [];

  /** @param trust is given the certificates of the PEM files, which replace those before */
  constructor(private readonly trust: (roots: string[]) => void) {}

  readonly handlers: Handlers<"readPreferences" | "replacePreferences"> = {
    readPreferences: ({ origin }) => this.#show(origin),
    replacePreferences: async ({ body, origin }) => {
      await this.#replace(body);
      return this.#show(origin);
    },
  };

  async #replace(body: unknown): Promise<void> {
    const { spec } = orBadRequest(parsePreferences(body));
    const pemPaths = spec.tls_pem_paths ?? [];
    const configFile = spec.kerberos_config_file_path || undefined;
    const { certificates, problems } = await readCertificates(pemPaths);
    if (configFile) problems.push(...(await configFileProblems(configFile)));
    if (problems.length > 0) throw new ApiError("invalid_input", problems);
    this.trust(certificates);
    this.#pemPaths = pemPaths;
    this.kerberosConfigFile = configFile;
  }

  #show(origin: string): Preferences {
    return {
      api_version: "gateway/v1",
      kind: "Preferences",
      metadata: { self: `${origin}${API_ROOT}/preferences` },
      spec: {
        tls_pem_paths: this.#pemPaths,
        kerberos_config_file_path: this.kerberosConfigFile,
        trust_all_certificates: false,
      },
    };
  }
}

async function readCertificates(paths: string[]) {
  const { anchorsIn } = await import("./stores/open-store");
  const certificates: string[] = [];
  const problems: Problem[] = [];
  for (const [index, path] of paths.entries()) {
    try {
      certificates.push(...(await anchorsIn([await readTruststore({ path })], {})));
    } catch (error) {
      const { message } = storeFault(`file ${path}`, error);
      problems.push({ detail: message, source: `spec.tls_pem_paths.${index}` });
    }
  }
  return { certificates, problems };
}

/** GSSAPI passes over a configuration file that it cannot read, and says nothing. */
async function configFileProblems(path: string): Promise<Problem[]> {
  try {
    await readStoreFile(path);
    return [];
  } catch (error) {
    const { message } = storeFault(`file ${path}`, error);
    return [{ detail: message, source: "spec.kerberos_config_file_path" }];
  }
}
