import * as vscode from "vscode";
import type { Source } from "../sources/source";

type Recorder = NonNullable<Source["record"]>;

/** Events pass through VS Code's logger, which applies the user's setting and shows them to the user. */
export function vscodeTelemetry(record: Recorder) {
  // Made on first use: it is slow to make, and most activations send nothing.
  let logger: vscode.TelemetryLogger | undefined;
  return {
    get isGiven() {
      return vscode.env.isTelemetryEnabled;
    },
    onDidChange: vscode.env.onDidChangeTelemetryEnabled,
    send: (kind: "exposure" | "metric", key: string) => {
      logger ??= createLogger(record);
      // Trusted, or the logger would redact a name that has "key" or "token" in it.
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
