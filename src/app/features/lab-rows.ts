import { accountKey } from "../../core/context";
import { type FeatureLayer, isOffered } from "../../core/features";
import { titleCase } from "../../core/text";
import type { Control } from "../../control/control";

const deciders: Record<FeatureLayer, string> = {
  test: "set by a test",
  blocked: "blocked",
  account: "your choice for this account",
  user: "your choice",
  remote: "rolled out",
  allowlist: "allow list",
  stage: "default",
};

export interface LabRow {
  key: string;
  title: string;
  description: string;
  ticked: boolean;
  /** Its stage and deciding layer. */
  status: string;
}

export function labRows({ parts, features, flags, state }: Control): LabRow[] {
  if (state !== "enabled") return [];
  const { user, accounts } = parts.settings.choices;
  const chosen = { ...user, ...(flags.account && accounts[accountKey(flags.account)]) };
  return Object.entries(parts.catalog.features).flatMap(([key, { stage, description }]) => {
    const current = features.states.get(key);
    const isListed = isOffered(stage, parts.channel) || current?.enabled || key in chosen;
    if (!current || !isListed) return [];
    const { enabled, source } = current.afterReload ?? current;
    const decider = source === "remote" && !enabled ? "rolled back" : deciders[source];
    const status = [stage, decider, current.afterReload && "reload to apply"].filter(Boolean);
    return { key, title: titleCase(key), description, ticked: enabled, status: status.join(" · ") };
  });
}
