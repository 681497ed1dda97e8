import { via } from "./adopter";
import { standInEditor } from "./stand-in-editor";

/** A window that follows this address, with telemetry on and a `greeting` that has no default. */
export async function embeddedClient(url) {
  const editor = standInEditor({ telemetry: true });
  const { defineCatalog, releaseControl } = editor.load();
  const catalog = defineCatalog({ flags: { greeting: { read: (value) => value } } });
  const control = releaseControl(editor.context, via({ url }, { catalog, prefix: "hello" }));
  return { api: control, client: control };
}
