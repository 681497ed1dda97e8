export class TelemetryTrustedValue {
  constructor(value) {
    this.value = value;
  }
}

/** Like VS Code's logger, it obeys the user's setting, prefixes names and unwraps trusted values. */
export function telemetryLogger(sender, env) {
  const unwrap = (value) => (value instanceof TelemetryTrustedValue ? value.value : value);
  return {
    logUsage(name, data = {}) {
      if (!env.isTelemetryEnabled) return;
      const entries = Object.entries(data).map(([key, value]) => [key, unwrap(value)]);
      sender.sendEventData(`test.hello/${name}`, Object.fromEntries(entries));
    },
    dispose() {},
  };
}
