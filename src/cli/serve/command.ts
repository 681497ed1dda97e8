import { checksOrDefault } from "../flag-file/checks";
import { projectFlagFile } from "../flag-file/read";
import { readKeys } from "../publish/keys";
import { serveFile } from "./serve";

export interface ServeCommandOptions {
  port: number;
  key?: string[];
  catalog?: string | false;
}

/**
 * The project's key is used only if `--key` names it, since a file that is signed with it is as
 * good as a publication.
 */
export async function runServe(
  given: string | undefined,
  example: string,
  options: ServeCommandOptions,
) {
  const file = given ?? (await projectFlagFile(".")) ?? example;
  const { catalog, reviews } = await checksOrDefault(".", options.catalog);
  const keys = await readKeys(options.key);
  const server = await serveFile(file, options.port, catalog, { reviews, keys });
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => server.dispose());
  console.log(`Serving on ${server.url} (use it as the base URL, with any client-side ID)`);
  console.log(`That is the ofrepUrl too, and the rulesUrl is ${server.url}/rules.json`);
}
