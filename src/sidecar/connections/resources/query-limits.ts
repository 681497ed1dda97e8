import type { DocumentNode, SelectionSetNode } from "graphql";
import { problemAt } from "../../../protocol/problems";
import { ApiError } from "../../http/api-error";

// The usual introspection query has about 2,000 characters, 15 levels and 250 selections.
const MAX_LENGTH = 16_384;
const MAX_DEPTH = 20;
const MAX_SELECTIONS = 500;
/** The parser recurses at each bracket. */
const MAX_BRACKETS = 1000;

const refusal = (cause: string) => new ApiError("invalid_input", [problemAt("query", cause)]);

export function refuseIfTooLong(query: string): void {
  if (query.length > MAX_LENGTH) throw refusal("must be at most 16,384 characters");
  if (query.replace(/[^[{]/g, "").length > MAX_BRACKETS) {
    throw refusal("must open at most 1,000 brackets");
  }
}

/** Counts with the fragments written out, since a few lines of them can stand for millions. */
export function refuseIfTooComplex({ definitions }: DocumentNode): void {
  const executable = definitions.filter((definition) => "selectionSet" in definition);
  const fragments = new Map(
    executable.flatMap((one) => ("typeCondition" in one ? [[one.name.value, one] as const] : [])),
  );
  const entered = new Set<SelectionSetNode>();
  let count = 0;

  function walk(set: SelectionSetNode, depth: number): void {
    if (depth > MAX_DEPTH) throw refusal(`must nest at most ${MAX_DEPTH} levels deep`);
    entered.add(set);
    for (const selection of set.selections) {
      if (++count > MAX_SELECTIONS) throw refusal(`must select at most ${MAX_SELECTIONS} fields`);
      if (!("selectionSet" in selection) && "name" in selection) {
        const fragment = fragments.get(selection.name.value);
        if (fragment) walk(fragment.selectionSet, depth);
      } else if (selection.selectionSet) walk(selection.selectionSet, depth + 1);
    }
  }

  for (const one of executable) if ("operation" in one) walk(one.selectionSet, 1);
  // Validation reads even the fragments that nothing uses.
  for (const { selectionSet } of executable) if (!entered.has(selectionSet)) walk(selectionSet, 1);
}
