import { createConnection } from "vscode-languageserver/node";

const connection = createConnection();
connection.onInitialize(() => ({ capabilities: { hoverProvider: true } }));
connection.onHover(({ position }) => ({ contents: `Line ${position.line + 1}` }));
connection.listen();
