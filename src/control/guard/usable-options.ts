import { type Catalog, defineCatalog } from "../../core/definitions";
import { isRecord } from "../../core/json";
import { checkOptions } from "../arguments";
import { SOURCE_FIELDS } from "../options";

type Fields = Record<string, unknown>;

/** The options in code, and the `signalbox` block of package.json. */
export interface Configuration {
  inCode: object;
  block: unknown;
}

function isAccepted(fields: Fields): boolean {
  try {
    checkOptions({ catalog: defineCatalog({}), prefix: "any", ...fields });
    return true;
  } catch {
    return false;
  }
}

function isSourceField(field: string): boolean {
  return SOURCE_FIELDS.includes(field);
}

function pick(fields: unknown, isKept: (field: string, value: unknown) => boolean): Fields {
  const entries = Object.entries(isRecord(fields) ? fields : {});
  return Object.fromEntries(entries.filter(([field, value]) => isKept(field, value)));
}

/**
 * Drops what is wrong and keeps the rest, so that a typo does not cost the kill switch. A source
 * is kept whole or not at all: without its key, it would accept a file from anybody.
 */
export function withoutMistakes({ inCode, block }: Configuration): Configuration {
  const keepsCodeSource = isAccepted(pick(inCode, isSourceField));
  const keepsBlockSource = keepsCodeSource && isAccepted(pick(block, isSourceField));
  return {
    inCode: pick(inCode, (field, value) =>
      isSourceField(field) ? keepsCodeSource : isAccepted({ [field]: value }),
    ),
    // The block's catalog is what `defineCatalog` takes, so the check of options would refuse it.
    block: pick(block, (field, value) =>
      isSourceField(field)
        ? keepsBlockSource
        : field === "catalog" || isAccepted({ [field]: value }),
    ),
  };
}

export function withoutSource({ inCode, block }: Configuration): Configuration {
  const isKept = (field: string) => !isSourceField(field);
  return { inCode: pick(inCode, isKept), block: pick(block, isKept) };
}

export function usableCatalog(catalog: Catalog | undefined): Catalog {
  return catalog && isAccepted({ catalog }) ? catalog : defineCatalog({});
}
