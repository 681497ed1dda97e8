import * as vscode from "vscode";
import { catalog } from "../../catalog";
import type { Extension, Notices, Reasons } from "../../control";
import type { Catalog } from "../../core/definitions";
import { anyOf, type Disposable } from "../../core/events";
import type { Health } from "../../core/health";
import { type Notice, noticeText } from "../../core/notices";
import { plainText, quote } from "../../core/text";
import type { ProjectHealth } from "../../protocol/project-health";
import { createRowView, icons, type Row } from "../row-view";
import type { Sidecar } from "../sidecar/sidecar";
import type { SupervisorState } from "../sidecar/supervisor";
import { activeToggles, type SignalboxControl } from "../signalbox-control";
import { originName } from "./origins";

interface FlagsViewOptions {
  control: Pick<SignalboxControl, "isFeatureActive">;
  extension: Extension;
  reasons: Reasons;
  notices: Pick<Notices, "all" | "onDidChange" | "show" | "showDisabled">;
  sidecar: Pick<Sidecar, "supervisor" | "projects" | "updateProjects" | "hasProject">;
  /** Why no flag service is used, though one is named. */
  problem?: string;
}

/** A good poll is not a change, so nothing announces that "last answered" has moved on. */
const CLOCK_MS = 60_000;
const OPEN_NOTICE = "_signalbox.openNotice";

export function showFlagsView(options: FlagsViewOptions): Disposable {
  const { extension, reasons, notices, sidecar, problem } = options;
  const onDidChange = anyOf(notices.onDidChange, sidecar.supervisor.onDidChange);
  const rows = () => (sidecar.hasProject ? [...statusRows(options), ...contentRows(options)] : []);
  const { view, refresh, dispose } = createRowView("signalbox.flags", rows, onDidChange);
  if (problem) view.message = plainText(problem);

  let clock: NodeJS.Timeout | undefined;
  const tick = () => void sidecar.updateProjects().then(refresh);
  view.onDidChangeVisibility(({ visible }) => {
    clearInterval(clock);
    if (!visible) return;
    clock = setInterval(tick, CLOCK_MS);
    tick();
  });
  const badge = reasons.onDidUpdate(() => {
    const tooltip = `${extension.name} is disabled`;
    view.badge = reasons.state === "disabled" ? { value: 1, tooltip } : undefined;
  });
  const opening = vscode.commands.registerCommand(OPEN_NOTICE, (notice: Notice) => {
    if (notice.disables) notices.showDisabled();
    else notices.show(notice);
  });
  return vscode.Disposable.from({ dispose }, badge, opening, {
    dispose: () => clearInterval(clock),
  });
}

function statusRows({ extension: { name, version }, reasons, sidecar }: FlagsViewOptions): Row[] {
  const { ide, ccloud } = sidecar.projects ?? {};
  const projects = [
    ...(ide ? [projectRow(originName("ide"), ide)] : []),
    ...(ccloud && ccloud.state !== "not_configured"
      ? [projectRow(originName("ccloud"), ccloud)]
      : []),
  ];
  return [
    {
      id: "state",
      label: `${name} ${version}`,
      description: reasons.state === "disabled" ? "disabled by its publisher" : reasons.state,
      icon: { starting: icons.busy, enabled: icons.good, disabled: icons.bad }[reasons.state],
    },
    serviceRow(reasons.health),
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

function serviceRow({ state, answeredAt, message }: Health): Row {
  const words = { polling: "polling only", off: "turned off by signalbox.remoteFlags" };
  const shown = state === "polling" || state === "off" ? words[state] : state;
  return healthRow("Flag service", shown, answeredAt, message);
}

function projectRow(label: string, { state, last_success, last_error }: ProjectHealth): Row {
  return healthRow(label, state, last_success, last_error);
}

function healthRow(label: string, state: string, answeredAt?: string, message?: string): Row {
  const time = answeredAt && new Date(answeredAt);
  const isToday = time && time.toDateString() === new Date().toDateString();
  const answered =
    time && `answered ${isToday ? time.toLocaleTimeString() : time.toLocaleString()}`;
  const isAnswering = /^(live|streaming|polling)/.test(state);
  return {
    id: `health/${label}`,
    label,
    description: [state.replace("_", " "), answered, message].filter(Boolean).join(" · "),
    icon: message ? icons.warning : isAnswering ? icons.good : icons.idle,
  };
}

function contentRows({ control, reasons, notices }: FlagsViewOptions): Row[] {
  const declared: Catalog = catalog;
  const groups: Record<string, Row[]> = {
    Notices: notices.all.map((notice, index) => ({
      id: `notice/${index}`,
      label: notice.message,
      description: notice.suggestion,
      tooltip: noticeText(notice),
      icon: notice.type === "info" ? icons.info : icons.warning,
      command: { title: "Open Notice", command: OPEN_NOTICE, arguments: [notice] },
    })),
    Flags: Array.from(reasons.flags, ([key, { value, source }]) => ({
      id: `flag/${key}`,
      label: key,
      description: `${quote(value, 24)} · ${originName(source)}`,
      tooltip: [
        declared.flags[key]?.description,
        quote(value, 2000),
        `Source: ${originName(source)}`,
      ]
        .filter(Boolean)
        .join("\n"),
    })).sort((a, b) => (a.label < b.label ? -1 : 1)),
    "Experimental toggles": activeToggles(control).map((key) => ({
      id: `toggle/${key}`,
      label: key,
      description: catalog.toggles[key].description,
    })),
  };
  return Object.entries(groups)
    .filter(([, rows]) => rows.length > 0)
    .map(([label, rows]) => ({ id: label, label, children: () => rows }));
}
