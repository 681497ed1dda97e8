import * as v from "valibot";
import { filePath } from "./bounded-text";
import { jsonObject, parseInput } from "./problems";

const MAX_PEM_FILES = 100;

export const preferencesRequestSchema = v.object({
  spec: jsonObject(
    v.object({
      tls_pem_paths: v.nullish(
        v.pipe(
          v.array(filePath, "must be a list of paths"),
          v.maxLength(MAX_PEM_FILES, `must list at most ${MAX_PEM_FILES} files`),
        ),
      ),
      /** An empty path means none, as a form sends it. */
      kerberos_config_file_path: v.nullish(v.union([v.literal(""), filePath], "must be a path")),
      trust_all_certificates: v.nullish(
        v.literal(false, "must be false. Name the CA's certificate in tls_pem_paths instead"),
      ),
    }),
  ),
});

export function parsePreferences(json: unknown) {
  return parseInput(jsonObject(preferencesRequestSchema), json);
}

export const preferencesSchema = v.object({
  api_version: v.literal("gateway/v1"),
  kind: v.literal("Preferences"),
  metadata: v.object({ self: v.string() }),
  spec: v.object({
    tls_pem_paths: v.array(v.string()),
    kerberos_config_file_path: v.optional(v.string()),
    trust_all_certificates: v.literal(false),
  }),
});
export type Preferences = v.InferOutput<typeof preferencesSchema>;
