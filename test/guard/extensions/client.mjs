import { guard } from "signalbox/rules";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";

let client;

export const { activate, deactivate } = guard({
  async activate(context) {
    const server = { module: context.asAbsolutePath("server.cjs"), transport: TransportKind.ipc };
    client = new LanguageClient("Client", server, { documentSelector: ["plaintext"] });
    await client.start();
  },
  deactivate: () => client?.stop(),
});
