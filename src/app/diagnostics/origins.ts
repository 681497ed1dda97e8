import type { FlagOrigin } from "../../core/flags";

export const originNames: Record<FlagOrigin, string> = {
  ide: "IDE project",
  ccloud: "Confluent Cloud project",
  editor: "embedded client",
  remembered: "remembered",
  default: "default",
};
