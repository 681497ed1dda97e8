import { ApiError, orBadRequest } from "../http/api-error";
import type { Handlers } from "../http/server";
import type { FlagService } from "./flag-service";

export function flagHandlers(
  flags: FlagService,
): Handlers<"flagValue" | "listFlags" | "refreshFlags" | "setFallback"> {
  return {
    flagValue: ({ id }) =>
      flags.whenSettled(() => {
        const reading = flags.snapshot.get(id);
        if (!reading) throw new ApiError("resource_missing", `There is no flag "${id}".`);
        return reading.value;
      }),
    listFlags: () => flags.whenSettled(() => flags.report()),
    refreshFlags: () => flags.refresh().then(() => flags.report()),
    async setFallback({ body }) {
      const { parseFallback } = await import("../../protocol/flag-report");
      flags.setFallback(orBadRequest(parseFallback(body)));
    },
  };
}
