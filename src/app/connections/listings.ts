import * as v from "valibot";
import * as vscode from "vscode";
import type { Feature } from "../../catalog";
import { Emitter } from "../../core/events";
import { count, plainText } from "../../core/text";
import { type RestPartition, restPartitionListSchema } from "../../protocol/cluster-resources";
import { type Listed, listingSchema, type PartName } from "../../protocol/connection-status";
import type { Operation } from "../../protocol/routes";
import type { CallOptions } from "../sidecar/client";
import type { Sidecar } from "../sidecar/sidecar";
import type { KnownConnection } from "./connections";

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

const KEEP_MS = 30_000;

/** Topics, partitions and subjects, kept for a while so that redrawing the tree does not ask the cluster again. */
export class Listings {
  readonly #changed = new Emitter();
  readonly onDidChange = this.#changed.event;
  readonly #kept = new Map<string, Promise<unknown>>();

  constructor(private readonly sidecar: Sidecar) {}

  async get({ id, revision }: KnownConnection, { operation }: Browser): Promise<Listed[]> {
    return v.parse(listingSchema, await this.#call(revision, operation, { id })).data;
  }

  async partitions(connection: KnownConnection, topic: string): Promise<RestPartition[]> {
    const { id, revision, status } = connection;
    const options = { connection: id, id: status?.kafka_cluster?.cluster_id, name: topic };
    return v.parse(restPartitionListSchema, await this.#call(revision, "kafkaPartitions", options))
      .data;
  }

  refresh(): void {
    this.#kept.clear();
    this.#changed.fire();
  }

  /** A searchable list, fetched afresh. `purpose` completes "Pick a topic to …". */
  async pick(connection: KnownConnection, browser: Browser, purpose: string) {
    this.refresh();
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

  #call(revision: string, operation: Operation, options: CallOptions): Promise<unknown> {
    const key = JSON.stringify([revision, operation, options]);
    let reply = this.#kept.get(key);
    if (!reply) {
      reply = this.sidecar.ready().then((client) => client.call(operation, options));
      const forget = () => this.#kept.delete(key);
      reply.then(() => setTimeout(forget, KEEP_MS).unref(), forget);
      this.#kept.set(key, reply);
    }
    return reply;
  }
}
