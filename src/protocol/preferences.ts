import * as v from "valibot";
import { boundedText } from "./credentials";
import { jsonObject, parseInput } from "./problems";

const MAX_PEM_FILES = 100;

export const preferencesRequestSchema = v.object({
  spec: jsonObject(
    v.object({
      tls_pem_paths: v.nullish(
        v.pipe(
          v.array(boundedText(1024), "must be a list of paths"),
          v.maxLength(MAX_PEM_FILES, `must list at most ${MAX_PEM_FILES} files`),
        ),
      ),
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
  spec: v.object({ tls_pem_paths: v.array(v.string()), trust_all_certificates: v.literal(false) }),
});
export type Preferences = v.InferOutput<typeof preferencesSchema>;
