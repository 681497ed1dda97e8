import * as v from "valibot";
import { type Check, checkBaseUrl, checkClientSideId, joinUrl } from "../core/service";

export function checkedBy(check: Check) {
  return v.pipe(
    v.string("must be text"),
    v.trim(),
    v.check(
      (text) => check(text) === undefined,
      ({ input }) => check(input) ?? "",
    ),
  );
}

export const clientSideIdSchema = checkedBy(checkClientSideId);

export const baseUrlSchema = v.pipe(
  checkedBy(checkBaseUrl),
  v.transform((url) => joinUrl(url, "")),
);
