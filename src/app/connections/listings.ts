import * as v from "valibot";
import * as vscode from "vscode";
import type { Feature } from "../../catalog";
import { Emitter } from "../../core/events";
import { count, plainText } from "../../core/text";
import { type Listed, listingSchema, type PartName } from "../../protocol/connection-status";
import type { Operation } from "../../protocol/routes";
import type { Sidecar } from "../sidecar/sidecar";
import type { KnownConnection } from "./connections";

export interface Browser {
  part: PartName;
  feature: Feature;
  operation: Operation;
  command: string;
  noun: string;
}

export const browsers: Browser[] = [
  {
    part: "kafka_cluster",
    feature: "topicBrowser",
    operation: "listTopics",
    command: "signalbox.browseTopics",
    noun: "topic",
  },
  {
    part: "schema_registry",
    feature: "subjectBrowser",
    operation: "listSubjects",
    command: "signalbox.browseSubjects",
    noun: "subject",
  },
];

export function describeListed({ partitions_count }: Listed): string | undefined {
  return partitions_count === undefined ? undefined : count(partitions_count, "partition");
}

const KEEP_MS = 30_000;

/** Topics and subjects, kept for a while so that redrawing the tree does not ask the cluster again. */
export class Listings {
  readonly #changed = new Emitter();
  readonly onDidChange = this.#changed.event;
  readonly #kept = new Map<string, Promise<Listed[]>>();

  constructor(private readonly sidecar: Sidecar) {}

  get({ id, revision }: KnownConnection, { operation }: Browser): Promise<Listed[]> {
    const key = `${revision}/${operation}`;
    let listing = this.#kept.get(key);
    if (!listing) {
      listing = this.sidecar
        .ready()
        .then(async (client) => v.parse(listingSchema, await client.call(operation, { id })).data);
      const forget = () => this.#kept.delete(key);
      listing.then(() => setTimeout(forget, KEEP_MS).unref(), forget);
      this.#kept.set(key, listing);
    }
    return listing;
  }

  refresh(): void {
    this.#kept.clear();
    this.#changed.fire();
  }

  /** A searchable list, fetched afresh. Picking an entry copies its name. */
  async browse(connection: KnownConnection, browser: Browser): Promise<void> {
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
      placeHolder: `Pick a ${browser.noun} to copy its name`,
    });
    if (picked) await vscode.env.clipboard.writeText(picked.name);
  }
}
