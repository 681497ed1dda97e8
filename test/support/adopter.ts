import { standInEditor } from "./stand-in-editor";

const about = { description: "For a test.", maintainer: "tests" };

/** An extension that has adopted the built library, in a stand-in window. `library` names another build. */
export function adopt(options, editorOptions = {}) {
  const editor = standInEditor(editorOptions);
  const { defineCatalog, releaseControl } = editor.load(editorOptions.library);
  const catalog = defineCatalog({
    flags: { greeting: { ...about, default: "hello" } },
    features: {
      risky: { ...about, stage: "release", live: true },
      fresh: { ...about, stage: "off", live: true, enabledUserHashes: ["bf9cf968"] },
    },
    toggles: { Draft: about },
  });
  const control = releaseControl(editor.context, { catalog, prefix: "hello", ...options });
  return { ...editor, control };
}

/** With this option, `ready` waits for the first answer on a slow machine too. */
export const patient = { waitMs: 60_000 };

export function via(service, options = {}) {
  return { clientSideId: "ide", baseUrl: service.url, ...options };
}
