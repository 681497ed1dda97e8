import * as v from "valibot";
import { parseJson } from "../../../../core/json";
import { type Fault, statusFault, toFault } from "../../../../platform/fault";
import type { RelayedReply } from "../../checks/part";
import type { Decoder, SchemaSource } from "./decoder";
import { isJson, RawJson } from "./json-text";
import type { SchemaId } from "./schema-id";

const MAX_REFERENCES = 200;

const registered = v.object({
  schema: v.string(),
  schemaType: v.nullish(v.string(), "AVRO"),
  subject: v.nullish(v.string(), ""),
  references: v.nullish(v.array(v.object({ subject: v.string(), version: v.number() })), []),
});
type Registered = v.InferOutput<typeof registered>;

/** The schemas of one topic's records, each asked of the registry once. It serves one request. */
export class Schemas {
  readonly #decoders = new Map<string, Promise<Decoder>>();
  /** A registry that is down, or refuses the login, is not asked again for the next schema. */
  #outage?: Fault;

  constructor(
    private readonly topic: string,
    private readonly get: (path: string) => Promise<RelayedReply>,
  ) {}

  decoderFor(id: SchemaId, field: "key" | "value"): Promise<Decoder> {
    // An id is unique only within its context, which the registry finds by the subject.
    // A schema need not be under the topic's own subject, though, so the bare id is tried next.
    const subject = encodeURIComponent(`${this.topic}-${field}`);
    const paths =
      "schema_id" in id
        ? [`/schemas/ids/${id.schema_id}?subject=${subject}`, `/schemas/ids/${id.schema_id}`]
        : [`/schemas/guids/${id.schema_guid}`];
    const key = paths.join();
    const decoder = this.#decoders.get(key) ?? this.#load(paths);
    this.#decoders.set(key, decoder);
    return decoder;
  }

  async #load(paths: string[]): Promise<Decoder> {
    let schema: Registered | undefined;
    for (const path of paths) schema ??= await this.#find(path);
    if (!schema) throw new Error("The registry does not know it.");
    switch (schema.schemaType) {
      case "AVRO": {
        const { avroDecoder } = await import("./avro");
        return { format: "AVRO", decode: avroDecoder(await this.#sourceOf(schema)) };
      }
      case "PROTOBUF": {
        const { protobufDecoder } = await import("./protobuf");
        return { format: "PROTOBUF", decode: protobufDecoder(await this.#sourceOf(schema)) };
      }
      case "JSON":
        return { format: "JSONSCHEMA", decode: decodeJson };
      default:
        throw new Error("It is not an Avro, Protobuf or JSON schema.");
    }
  }

  async #sourceOf(schema: Registered): Promise<SchemaSource> {
    const visited = new Set<string>();
    const texts = new Set<string>();
    const visit = async (parent: Registered) => {
      for (const { subject, version } of parent.references) {
        const name = inContextOf(parent.subject, subject);
        const path = `/subjects/${encodeURIComponent(name)}/versions/${version}`;
        if (visited.has(path)) continue;
        visited.add(path);
        if (visited.size > MAX_REFERENCES) {
          throw new Error(`It refers to more than ${MAX_REFERENCES} schemas.`);
        }
        // Old records outlive the versions that they were written with.
        const referenced = (await this.#find(path)) ?? (await this.#find(`${path}?deleted=true`));
        if (!referenced) throw new Error(`The registry lacks version ${version} of "${name}".`);
        await visit({ ...referenced, subject: name });
        texts.add(referenced.schema);
      }
    };
    await visit(schema);
    return { text: schema.schema, references: [...texts] };
  }

  async #find(path: string): Promise<Registered | undefined> {
    if (this.#outage) throw this.#outage;
    const { status, text } = await this.get(path).catch((error: unknown) =>
      this.#giveUp(toFault(error)),
    );
    if (status === 404) return undefined;
    if (status !== 200) {
      const fault = statusFault(status);
      if (status === 401 || fault.kind === "transient") this.#giveUp(fault);
      throw new Error(`The registry answered HTTP ${status}.`);
    }
    const parsed = v.safeParse(registered, parseJson(text));
    if (!parsed.success) throw new Error("The registry's reply holds no schema.");
    return parsed.output;
  }

  #giveUp(fault: Fault): never {
    this.#outage = fault.at("The registry failed");
    throw this.#outage;
  }
}

/** A subject in a context is written `:.context:name`. A reference stays in its schema's context. */
function inContextOf(parent: string, subject: string): string {
  const context = /^:\.[^:]*:/.exec(parent)?.[0] ?? "";
  return subject.startsWith(":.") ? subject : context + subject;
}

function decodeJson(payload: Buffer): RawJson {
  if (!isJson(payload.toString())) throw new Error("The payload is not JSON.");
  return new RawJson(payload);
}
