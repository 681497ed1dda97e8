export const logLevels = ["debug", "info", "warn", "error"] as const;
export type LogLevel = (typeof logLevels)[number];
export type Log = Record<LogLevel, (message: string) => void>;

export function logTo(write: (level: LogLevel, message: string) => void): Log {
  return {
    debug: (message) => write("debug", message),
    info: (message) => write("info", message),
    warn: (message) => write("warn", message),
    error: (message) => write("error", message),
  };
}

/**
 * For input that is read again and again. Hand the result the problems of each reading: it logs a
 * problem when it appears, and not while it lasts.
 */
export function warnOnce(log: Pick<Log, "warn">): (problems: readonly string[]) => void {
  let lastProblems = new Set<string>();
  return (problems) => {
    const current = new Set(problems);
    for (const problem of current) if (!lastProblems.has(problem)) log.warn(problem);
    lastProblems = current;
  };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function stackOf(error: unknown): string {
  return (error instanceof Error && error.stack) || messageOf(error);
}
