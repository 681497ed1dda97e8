import type { User } from "../core/context";

/** Who is authenticated with Confluent Cloud. */
export interface Account {
  organizationId: string;
  userId: string;
  email?: string;
}

export function userOf({ organizationId, userId, email }: Account): User {
  return {
    key: userId,
    email,
    organization: organizationId,
    attributes: { "user.resource_id": userId, "org.resource_id": organizationId },
  };
}
