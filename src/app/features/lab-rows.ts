import type { Reasons } from "../../control";
import { accountKey } from "../../core/context";
import type { Catalog } from "../../core/definitions";
import { type Choices, type FeatureLayer, isOffered } from "../../core/features";
import { titleCase } from "../../core/text";

const deciders: Record<FeatureLayer, string> = {
  test: "set by a test",
  blocked: "blocked by the publisher",
  account: "your choice for this account",
  user: "your choice",
  remote: "rolled out",
  allowlist: "allow list",
  stage: "default",
};

interface LabRow {
  key: string;
  title: string;
  description: string;
  ticked: boolean;
  /** Its stage and deciding layer. */
  status: string;
}

export function labRows(catalog: Catalog, reasons: Reasons, choices: Choices): LabRow[] {
  const { state, channel, features, user } = reasons;
  if (state !== "enabled") return [];
  const chosen = { ...choices.user, ...(user && choices.accounts[accountKey(user)]) };
  return Object.entries(catalog.features).flatMap(([key, { stage, description }]) => {
    const current = features.get(key);
    const isListed = isOffered(stage, channel) || current?.enabled || key in chosen;
    if (!current || !isListed) return [];
    const { enabled, source } = current.afterReload ?? current;
    const decider = source === "remote" && !enabled ? "rolled back" : deciders[source];
    const status = [stage, decider, current.afterReload && "reload to apply"].filter(Boolean);
    return { key, title: titleCase(key), description, ticked: enabled, status: status.join(" · ") };
  });
}
