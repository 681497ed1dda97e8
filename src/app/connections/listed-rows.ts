import { messageOf } from "../../core/log";
import { count } from "../../core/text";
import type { RestPartition } from "../../protocol/cluster-resources";
import type { Listed } from "../../protocol/connection-status";
import { icons, type Row } from "../row-view";
import type { KnownConnection } from "./connections";
import { type Browser, describeListed, listingId, type Listings, subjects } from "./listings";

/** More rows would only slow the tree. The rest can be found by a search. */
const MAX_LISTED_ROWS = 1000;

/** What a command is run on. A context menu passes the row itself, so a row has these fields too. */
export interface CommandTarget {
  /** The connection's id, unless `connectionId` is set. */
  id?: string;
  connectionId?: string;
  topic?: string;
  subject?: string;
}

/** The topics or the subjects under a connected part. */
export function listedRows(
  listings: Pick<Listings, "get" | "partitions">,
  connection: KnownConnection,
  browser: Browser,
): Promise<Row[]> {
  const parentId = listingId(connection, browser);
  /** The id of a row that stands for no topic or subject. */
  const noteId = `${parentId}:note`;
  const connectionId = connection.id;
  const command = (name: string, target: CommandTarget) => ({
    title: name,
    command: name,
    arguments: [target],
  });

  function entryRow(entry: Listed): Row & CommandTarget {
    const { name } = entry;
    const row = {
      id: `${parentId}/${name}`,
      label: name,
      description: describeListed(entry),
      contextValue: browser.noun,
      connectionId,
    };
    if (browser === subjects) {
      const open = command("signalbox.openSchema", { connectionId, subject: name });
      return { ...row, subject: name, command: open };
    }
    const children = () =>
      orFailure(`${row.id}/partitions`, async () =>
        (await listings.partitions(connection, name)).map((one) => partitionRow(row.id, one)),
      );
    return { ...row, topic: name, collapsed: true, children };
  }

  return orFailure(noteId, async () => {
    const listing = await listings.get(connection, browser);
    if (listing.length === 0) return [{ id: noteId, label: `No ${browser.noun}s` }];
    const rows = listing.slice(0, MAX_LISTED_ROWS).map(entryRow);
    if (rows.length === listing.length) return rows;
    const label = `Search all ${count(listing.length, browser.noun)}…`;
    return [
      { id: noteId, label, icon: ["search"], command: command(browser.command, { connectionId }) },
      ...rows,
    ];
  });
}

function partitionRow(topicId: string, partition: RestPartition): Row {
  const {
    partition_id: id,
    leader_id: leader,
    replica_ids,
    in_sync_replica_ids: inSync,
  } = partition;
  const lagging = replica_ids.filter((replica) => !inSync.includes(replica));
  const facts = [
    leader === undefined ? "no leader" : `leader ${leader}`,
    inSync.length > 0 && `in sync ${inSync.join(", ")}`,
    lagging.length > 0 && `out of sync ${lagging.join(", ")}`,
  ];
  return {
    id: `${topicId}/${id}`,
    label: `Partition ${id}`,
    description: facts.filter(Boolean).join(" · "),
    icon: leader === undefined ? icons.bad : lagging.length > 0 ? icons.warning : icons.good,
  };
}

function orFailure(id: string, rows: () => Promise<Row[]>): Promise<Row[]> {
  return rows().catch((error: unknown) => [{ id, label: messageOf(error), icon: icons.bad }]);
}
