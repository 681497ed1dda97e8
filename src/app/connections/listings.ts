import * as v from "valibot";
import * as vscode from "vscode";
import type { Feature } from "../../catalog";
import { Emitter } from "../../core/events";
import { count, plainText } from "../../core/text";
import { type RestPartition, restPartitionListSchema } from "../../protocol/cluster-resources";
import { type Listed, listingSchema, type PartName } from "../../protocol/connection-status";
import type { Operation } from "../../protocol/routes";
import type { Connections, KnownConnection } from "./connections";

/** What differs between the Topic Browser and the Subject Browser. */
export interface Browser {
  part: PartName;
  feature: Feature;
  operation: Operation;
  command: string;
  noun: string;
}

export const topics: Browser = {
  part: "kafka_cluster",
  feature: "topicBrowser",
  operation: "listTopics",
  command: "signalbox.browseTopics",
  noun: "topic",
};

export const subjects: Browser = {
  part: "schema_registry",
  feature: "subjectBrowser",
  operation: "listSubjects",
  command: "signalbox.browseSubjects",
  noun: "subject",
};

export const browsers = [topics, subjects];

export function describeListed({ partitions_count }: Listed): string | undefined {
  return partitions_count === undefined ? undefined : count(partitions_count, "partition");
}

const CACHE_MS = 30_000;

/** The id of the row whose children are this listing. Their own ids begin with it. */
export function listingId({ id }: KnownConnection, { part }: Browser): string {
  return `${id}/${part}/listed`;
}

/** Topics, partitions and subjects. Each is cached for a while, so that a redraw does not ask again. */
export class Listings {
  readonly #changed = new Emitter();
  readonly onDidChange = this.#changed.event;
  /** By the id of the row that shows it. */
  readonly #cache = new Map<string, { revision: string; reply: Promise<unknown> }>();

  constructor(private readonly connections: Pick<Connections, "call">) {}

  async get(connection: KnownConnection, browser: Browser): Promise<Listed[]> {
    const ask = () => this.connections.call(browser.operation, { id: connection.id });
    const reply = await this.#cached(listingId(connection, browser), connection, ask);
    return v.parse(listingSchema, reply).data;
  }

  async partitions(connection: KnownConnection, topic: string): Promise<RestPartition[]> {
    const { id, status } = connection;
    const options = { connection: id, id: status?.kafka_cluster?.cluster_id, name: topic };
    const ask = () => this.connections.call("kafkaPartitions", options);
    const reply = await this.#cached(`${listingId(connection, topics)}/${topic}`, connection, ask);
    return v.parse(restPartitionListSchema, reply).data;
  }

  /** Asks again for what is under this row, or for everything. */
  refresh(rowId?: string): void {
    if (rowId === undefined) this.#cache.clear();
    else this.#forget(rowId);
    this.#changed.fire();
  }

  /** A cluster or a registry that comes back may have changed meanwhile. */
  forgetDisconnected(connections: KnownConnection[]): void {
    for (const connection of connections) {
      const lost = browsers.filter(({ part }) => connection.status?.[part]?.state !== "SUCCESS");
      for (const browser of lost) this.#forget(listingId(connection, browser));
    }
  }

  /** A searchable list, fetched afresh. `purpose` completes "Pick a topic to …". */
  async pick(connection: KnownConnection, browser: Browser, purpose: string) {
    this.refresh(listingId(connection, browser));
    const items = this.get(connection, browser).then((listing) =>
      listing.map((entry) => ({
        label: plainText(entry.name),
        description: describeListed(entry),
        name: entry.name,
      })),
    );
    const picked = await vscode.window.showQuickPick(items, {
      title: plainText(connection.name),
      placeHolder: `Pick a ${browser.noun} to ${purpose}`,
    });
    return picked?.name;
  }

  #cached(rowId: string, { revision }: KnownConnection, ask: () => Promise<unknown>) {
    const found = this.#cache.get(rowId);
    if (found?.revision === revision) return found.reply;
    const entry = { revision, reply: ask() };
    this.#cache.set(rowId, entry);
    const expire = () => {
      if (this.#cache.get(rowId) === entry) this.#cache.delete(rowId);
    };
    entry.reply.then(() => setTimeout(expire, CACHE_MS).unref(), expire);
    return entry.reply;
  }

  #forget(rowId: string): void {
    for (const id of this.#cache.keys()) {
      if (id === rowId || id.startsWith(`${rowId}/`)) this.#cache.delete(id);
    }
  }
}
