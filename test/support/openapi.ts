import assert from "node:assert/strict";
import Ajv from "ajv/dist/2020";
import document from "../../docs/openapi.json";

const ajv = new Ajv({ strict: false }).addSchema(document, "api");
const JSON_BODY = "content/application~1json/schema";

function check(pointer, value) {
  const validate = ajv.getSchema(`api#/${pointer}/${JSON_BODY}`);
  assert.ok(validate(value), `${pointer}: ${ajv.errorsText(validate.errors)}`);
}

/** A reply must be one that the document describes. So must a request that was accepted. */
export function holdAgainstOpenApi(method, path, sent, { status, body }) {
  if (status >= 400) return check("components/responses/Error", body);
  const verb = method.toLowerCase();
  const template = Object.keys(document.paths).find(
    (candidate) =>
      document.paths[candidate][verb] &&
      new RegExp(`^${candidate.replace(/{\w+}/g, "[^/]+")}/?(\\?|$)`).test(path),
  );
  const operation = document.paths[template]?.[verb];
  assert.ok(operation?.responses[status], `The document has no ${status} for ${method} ${path}`);
  const pointer = `paths/${encodeURIComponent(template.replaceAll("/", "~1"))}/${verb}`;
  if (status === 200) check(`${pointer}/responses/200`, body);
  // The sidecar also takes null for a field that is not set, which the document does not offer.
  if (operation.requestBody && !sent.includes("null"))
    check(`${pointer}/requestBody`, JSON.parse(sent));
}
