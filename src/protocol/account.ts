import * as v from "valibot";
import type { User } from "../core/context";

/** Who is authenticated with Confluent Cloud. */
export const accountSchema = v.object({
  organizationId: v.string(),
  userId: v.string(),
  email: v.optional(v.string()),
});
export type Account = v.InferOutput<typeof accountSchema>;

export function userOf({ organizationId, userId, email }: Account): User {
  return {
    key: userId,
    email,
    organization: organizationId,
    attributes: { "user.resource_id": userId, "org.resource_id": organizationId },
  };
}
