import * as v from "valibot";

const MAX_PATH_LENGTH = 1024;

export function boundedText(limit: number) {
  return v.pipe(
    v.string(),
    v.trim(),
    v.minLength(1, "must not be empty"),
    v.maxLength(limit, `must be at most ${limit} characters`),
    v.check(
      (text) => !/[\p{Cc}\p{Cs}]/u.test(text),
      "must not hold control characters or half a character",
    ),
  );
}

export const filePath = boundedText(MAX_PATH_LENGTH);
