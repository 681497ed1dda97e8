import * as vscode from "vscode";
import type { EventSink } from "../sources/source";

type Recorder = EventSink["record"];

/** Events pass through VS Code's logger, which applies the user's setting and shows them to the user. */
export function vscodeTelemetry(record: Recorder) {
  // The logger is slow to make, and most activations send nothing.
  let logger: vscode.TelemetryLogger | undefined;
  return {
    get isGiven() {
      return vscode.env.isTelemetryEnabled;
    },
    onDidChange: vscode.env.onDidChangeTelemetryEnabled,
    send: (kind: "exposure" | "metric", key: string) => {
      logger ??= createLogger(record);
      // Unless it is marked as trusted, a name with "key" or "token" in it is redacted.
      logger.logUsage(kind, { flag: new vscode.TelemetryTrustedValue(key) });
    },
    dispose: () => logger?.dispose(),
  };
}

function createLogger(record: Recorder): vscode.TelemetryLogger {
  return vscode.env.createTelemetryLogger(
    {
      sendEventData(name, data: { flag?: unknown } = {}) {
        if (typeof data.flag !== "string") return;
        record(name.endsWith("/exposure") ? "exposure" : "metric", data.flag);
      },
      sendErrorData: () => undefined,
    },
    // Both would carry durable machine ids.
    { ignoreBuiltInCommonProperties: true, ignoreUnhandledErrors: true },
  );
}
