import type { Notices } from "../../control";
import { noticeText } from "../../core/notices";
import type { PartName, PartState, PartStatus } from "../../protocol/connection-status";
import { type Icon, icons, type Row } from "../row-view";
import type { SignalboxControl } from "../signalbox-control";
import type { Connections, KnownConnection } from "./connections";
import { listedRows } from "./listed-rows";
import { browsers, listingId, type Listings } from "./listings";
import { describeParts, describeStatus, partsIn, partTitles, describeConnection } from "./wording";

/** Worst first: a connection shows the icon of its worst part. */
const stateIcons: [PartState, Icon][] = [
  ["FAILED", icons.bad],
  ["EXPIRED", ["key", "list.warningForeground"]],
  ["ATTEMPTING", icons.busy],
  ["NONE", icons.idle],
  ["SUCCESS", icons.good],
];

function iconFor(parts: PartStatus[]): Icon {
  return (
    stateIcons.find(([state]) => parts.some((part) => part.state === state))?.[1] ?? icons.idle
  );
}

export function connectionRows(
  control: Pick<SignalboxControl, "state" | "flag" | "isEnabled">,
  notices: Pick<Notices, "all">,
  connections: Connections,
  listings: Listings,
): () => Row[] {
  function connectionRow(connection: KnownConnection): Row {
    const { id, name, status, problem } = connection;
    const parts = problem ? [] : partsIn(status);
    const explanation = problem ?? (status ? undefined : "Waiting for the sidecar.");
    return {
      id,
      label: name,
      description: describeConnection(connection),
      tooltip: [name, describeConnection(connection), explanation ?? describeParts(status)]
        .flat()
        .join("\n"),
      icon: problem ? icons.warning : iconFor(parts.map(([, part]) => part)),
      contextValue: ["connection", ...parts.map(([part]) => part)].join(" "),
      children: () =>
        explanation
          ? [{ id: `${id}/why`, label: explanation }]
          : parts.map(([part, state]) => partRow(connection, part, state)),
    };
  }

  function partRow(connection: KnownConnection, part: PartName, status: PartStatus): Row {
    const browser = browsers.find((each) => each.part === part && control.isEnabled(each.feature));
    const isListable = browser && status.state === "SUCCESS";
    return {
      id: isListable ? listingId(connection, browser) : `${connection.id}/${part}`,
      label: partTitles[part],
      description: describeStatus(status),
      icon: iconFor([status]),
      collapsed: true,
      children: isListable ? () => listedRows(listings, connection, browser) : undefined,
    };
  }

  /** Why Confluent Cloud is paused, in our words and then in the publisher's. */
  function pauseRows(all: KnownConnection[]): Row[] {
    if (control.flag("ide.ccloud.enable") || !all.some(({ type }) => type === "CCLOUD")) return [];
    return ["Confluent Cloud is paused by the publisher.", ...notices.all.map(noticeText)].map(
      (label, index) => ({
        id: `pause/${index}`,
        label,
        icon: index ? icons.info : ["debug-pause"],
      }),
    );
  }

  return () => {
    const all = control.state === "enabled" ? connections.all() : [];
    return [...pauseRows(all), ...all.map(connectionRow)];
  };
}
