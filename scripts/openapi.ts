import { toJsonSchema } from "@valibot/to-json-schema";
import { version } from "../package.json";
import { specSchema } from "../src/protocol/connection-spec";
import { connectionSchema, statusSchema } from "../src/protocol/connection-status";
import { flagReportSchema } from "../src/protocol/flag-report";
import { errorSchema } from "../src/protocol/problems";
import { CONNECTION_HEADER, pathOf, routes } from "../src/protocol/routes";
import { routeSchemas } from "./route-schemas";

const named = {
  Spec: specSchema,
  Status: statusSchema,
  Connection: connectionSchema,
  FlagReport: flagReportSchema,
  Error: errorSchema,
};

const reference = (name) => ({ $ref: `#/components/schemas/${name}` });

/** Checks that are functions have no JSON Schema, so the sidecar refuses more than this says. */
function convert(root) {
  const { $schema: _, ...schema } = toJsonSchema(root, {
    target: "draft-2020-12",
    typeMode: "input",
    ignoreActions: ["check", "trim"],
    overrideSchema({ valibotSchema }) {
      if (valibotSchema.type === "lazy") return describe(valibotSchema.getter(undefined));
      return valibotSchema === root ? undefined : referenceTo(valibotSchema);
    },
  });
  delete schema.$defs;
  return schema;
}

function referenceTo(schema) {
  const name = Object.keys(named).find((name) => named[name] === schema);
  return name && reference(name);
}

const describe = (schema) => referenceTo(schema) ?? convert(schema);
const json = (schema) => ({ "application/json": { schema: describe(schema) } });

function success({ reply }) {
  if (reply === "empty") return { 204: { description: "Done" } };
  if (reply === "relayed") {
    return { 200: { description: "The registry's own body. Its errors are passed on too." } };
  }
  const events = { "text/event-stream": { schema: { type: "string" } } };
  return { 200: { description: "OK", content: reply === "events" ? events : json(reply) } };
}

function operation(operationId, route, path) {
  const text = (name, place) => ({ name, in: place, required: true, schema: { type: "string" } });
  const parameters = [
    ...Array.from(path.matchAll(/{(\w+)}/g), ([, name]) => text(name, "path")),
    (route.atRoot || route.path.startsWith("/clusters/")) && text(CONNECTION_HEADER, "header"),
    operationId === "createConnection" && {
      name: "dry_run",
      in: "query",
      schema: { type: "boolean" },
    },
  ].filter(Boolean);
  return {
    operationId,
    summary: route.summary,
    ...(parameters.length > 0 && { parameters }),
    ...(route.body && { requestBody: { required: true, content: json(route.body) } }),
    responses: { ...success(route), default: { $ref: "#/components/responses/Error" } },
  };
}

/** The sidecar's OpenAPI document, from the table that its router reads. */
export function openApiDocument() {
  const paths = {};
  for (const id of Object.keys(routes)) {
    const route = { ...routes[id], ...routeSchemas[id] };
    const path = pathOf(route).replace(/:(\w+)/g, "{$1}");
    // OpenAPI has no wildcard, so such a route is listed bare and with one parameter for the rest.
    const forms = { [id]: path.replace("*", "") };
    if (path.endsWith("*")) forms[`${id}Below`] = path.replace("*", "/{path}");
    for (const [name, form] of Object.entries(forms)) {
      paths[form] = { ...paths[form], [route.method.toLowerCase()]: operation(name, route, form) };
    }
  }
  return {
    openapi: "3.1.0",
    info: { title: "Signalbox sidecar", version },
    security: [{ session: [] }],
    paths,
    components: {
      securitySchemes: { session: { type: "http", scheme: "bearer" } },
      responses: { Error: { description: "Any failure", content: json(errorSchema) } },
      schemas: Object.fromEntries(Object.entries(named).map(([name, s]) => [name, convert(s)])),
    },
  };
}
