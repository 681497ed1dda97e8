import { type Catalog, defineCatalog } from "../../core/definitions";
import { isRecord } from "../../core/json";
import { sourceOptions } from "../../core/service";
import { checkOptions } from "../arguments";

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

function isOfSource(field: string): boolean {
  return [...sourceOptions, "publicKey", "baseUrl", "region"].includes(field);
}

function pick(fields: unknown, isKept: (field: string, value: unknown) => boolean): Fields {
  const entries = Object.entries(isRecord(fields) ? fields : {});
  return Object.fromEntries(entries.filter(([field, value]) => isKept(field, value)));
}

/**
 * Drops what is wrong and keeps the rest, so that a typo does not lift a remembered kill. A source
 * is kept whole or not at all: without its key, it would accept a file from anybody.
 */
export function withoutMistakes({ inCode, block }: Configuration): Configuration {
  const keepsCodeSource = isAccepted(pick(inCode, isOfSource));
  const keepsBlockSource = keepsCodeSource && isAccepted(pick(block, isOfSource));
  return {
    inCode: pick(inCode, (field, value) =>
      isOfSource(field) ? keepsCodeSource : isAccepted({ [field]: value }),
    ),
    // The block's catalog is in the form that `defineCatalog` takes, which is no option's.
    block: pick(block, (field, value) =>
      isOfSource(field) ? keepsBlockSource : field === "catalog" || isAccepted({ [field]: value }),
    ),
  };
}

export function withoutSource({ inCode, block }: Configuration): Configuration {
  const isKept = (field: string) => !isOfSource(field);
  return { inCode: pick(inCode, isKept), block: pick(block, isKept) };
}

export function usableCatalog(catalog: Catalog | undefined): Catalog {
  return catalog && isAccepted({ catalog }) ? catalog : defineCatalog({});
}
