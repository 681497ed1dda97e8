import * as vscode from "vscode";
import { anyOf, type Disposable } from "../../core/events";
import type { ServiceHealth } from "../../core/health";
import { noticeText } from "../../core/notices";
import { plainText, quote } from "../../core/text";
import { originNames } from "./origins";
import type { Host } from "../../control/host";
import { createRowView, icons, type Row } from "../row-view";
import type { Sidecar } from "../sidecar/sidecar";
import type { SupervisorState } from "../sidecar/supervisor";

/** A good poll is not a change, so nothing announces that "last answered" has moved on. */
const CLOCK_MS = 15_000;

export function showFlagsView(viewId: string, host: Host, sidecar: Sidecar): Disposable {
  const { control, service } = host;
  const isConfigured = Boolean(service.clientSideId ?? service.ccloudClientSideId);
  const onDidChange = anyOf(control.onDidUpdate, sidecar.supervisor.onDidChange);
  const rows = () => (isConfigured ? [...statusRows(host, sidecar), ...contentRows(host)] : []);
  const { view, refresh, dispose } = createRowView(viewId, rows, onDidChange);
  view.message = service.problem && plainText(service.problem);

  let clock: NodeJS.Timeout | undefined;
  const tick = () => void sidecar.updateProjects().then(refresh);
  view.onDidChangeVisibility(({ visible }) => {
    clearInterval(clock);
    if (!visible) return;
    clock = setInterval(tick, CLOCK_MS);
    tick();
  });
  const badge = control.onDidUpdate(() => {
    const tooltip = `${host.name} is disabled`;
    view.badge = control.state === "disabled" ? { value: 1, tooltip } : undefined;
  });
  return vscode.Disposable.from({ dispose }, badge, { dispose: () => clearInterval(clock) });
}

function statusRows({ control, name, version }: Host, sidecar: Sidecar): Row[] {
  const { ide, ccloud } = sidecar.projects ?? {};
  const projects = [
    ...(ide ? [healthRow(originNames.ide, ide)] : []),
    ...(ccloud && ccloud.state !== "not_configured" ? [healthRow(originNames.ccloud, ccloud)] : []),
  ];
  return [
    {
      id: "state",
      label: `${name} ${version}`,
      description: control.state === "disabled" ? "disabled by its publisher" : control.state,
      icon: { starting: icons.busy, enabled: icons.good, disabled: icons.bad }[control.state],
    },
    healthRow("Flag service", control.parts.source.health),
    {
      id: "sidecar",
      label: "Sidecar",
      ...describeSidecar(sidecar.supervisor.state),
      children: projects.length > 0 ? () => projects : undefined,
    },
  ];
}

function describeSidecar(state: SupervisorState): Pick<Row, "description" | "icon"> {
  switch (state.kind) {
    case "stopped":
      return { description: "stopped", icon: icons.idle };
    case "starting":
      return { description: "starting", icon: icons.busy };
    case "running":
      return { description: "running", icon: icons.good };
    case "failed":
      return { description: `failed · ${state.cause}`, icon: icons.bad };
  }
}

function healthRow(label: string, { state, last_success, last_error }: ServiceHealth): Row {
  const time = last_success && new Date(last_success);
  const isToday = time && time.toDateString() === new Date().toDateString();
  const answered =
    time && `answered ${isToday ? time.toLocaleTimeString() : time.toLocaleString()}`;
  const { good, warning, idle } = icons;
  return {
    id: `health/${label}`,
    label,
    description: [state.replace("_", " "), answered, last_error].filter(Boolean).join(" · "),
    icon: { live: good, stale: warning, unreachable: warning, not_configured: idle }[state],
  };
}

function contentRows({ control, notices }: Host): Row[] {
  const { catalog } = control.parts;
  const groups: Record<string, Row[]> = {
    Notices: notices.all.map((notice, index) => ({
      id: `notice/${index}`,
      label: notice.message,
      description: notice.suggestion,
      tooltip: noticeText(notice),
      icon: notice.type === "info" ? icons.info : icons.warning,
    })),
    Flags: Array.from(control.flags.snapshot, ([key, { value, source }]) => ({
      id: `flag/${key}`,
      label: key,
      description: `${quote(value, 24)} · ${originNames[source]}`,
      tooltip: [
        catalog.flags[key]?.description,
        quote(value, 2000),
        `Source: ${originNames[source]}`,
      ]
        .filter(Boolean)
        .join("\n"),
    })).sort((a, b) => (a.label < b.label ? -1 : 1)),
    "Experimental toggles": Object.entries(catalog.toggles)
      .filter(([key]) => control.toggles.isFeatureActive(key))
      .map(([key, { description }]) => ({ id: `toggle/${key}`, label: key, description })),
  };
  return Object.entries(groups)
    .filter(([, rows]) => rows.length > 0)
    .map(([label, rows]) => ({ id: label, label, children: () => rows }));
}
