import { createConnection } from "vscode-languageserver/node";
import { report } from "./report.mjs";

const connection = createConnection();
connection.onInitialize(async () => {
  await report("activating");
  return { capabilities: { hoverProvider: true } };
});
connection.onHover(() => ({ contents: "From the server" }));
connection.listen();
