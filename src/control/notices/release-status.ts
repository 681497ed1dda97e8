import { KILL_SWITCH } from "../../core/definitions";
import { type Notice, noticeText } from "../../core/notices";
import type { Extension } from "../extension-info";
import type { Reasons } from "../reasons";

/**
 * A short text for a bug report. It has no key, and nothing of a user.
 * @param notices the reasons for disabling, or else the notices in force
 */
export function releaseStatus(extension: Extension, reasons: Reasons, notices: Notice[]): string {
  const { state, channel, flags, features, health, device, rulesPublishedAt } = reasons;
  const killSwitch = flags.get(KILL_SWITCH);
  const isDeprecated = state === "enabled" && notices.some(({ type }) => type === "deprecation");
  // A running version's notices may have been written for one user.
  const publishersReasons = state === "disabled" ? notices : [];
  const lines = [
    `${extension.name} ${extension.version} (${extension.id}, ${channel} channel)`,
    "",
    `State: ${state}${isDeprecated ? ", and deprecated" : ""}`,
    `Decided by: ${KILL_SWITCH} is ${String(killSwitch?.value)} (${killSwitch?.source ?? "default"})`,
    ...publishersReasons.map((notice) => `Reason: ${noticeText(notice)}`),
    `Flag source: ${health.state.replace("_", " ")}`,
  ];
  if (health.message) lines.push(`Problem: ${health.message}`);
  if (health.answeredAt) lines.push(`Last answer: ${health.answeredAt}`);
  if (rulesPublishedAt) lines.push(`Rules published: ${new Date(rulesPublishedAt).toJSON()}`);

  if (features.size > 0) lines.push("", "Features:");
  for (const [key, { enabled, source, afterReload }] of features) {
    const pending = afterReload ? ", until a reload" : "";
    lines.push(`  ${key}: ${enabled ? "on" : "off"} (${source})${pending}`);
  }

  if (device) lines.push("", "What rules can match:");
  for (const [name, value] of Object.entries(device ?? {})) {
    const isListed = value !== undefined && !["key", "kind", "anonymous"].includes(name);
    if (isListed) lines.push(`  ${name}: ${JSON.stringify(value)}`);
  }
  return `${lines.join("\n")}\n`;
}
