import { type Operation, pathOf, type Route, routes } from "../../protocol/routes";

export interface Match {
  operation: Operation;
  /** The route's `:id`. */
  id: string;
  /** The route's `:name`. */
  name: string;
  /** What the route's `*` stands for, still encoded: nothing, or a path from its slash on. */
  rest: string;
  /** What follows the `?`. */
  query: string;
}

/**
 * Finds a request's route. A router library measured slower both to start and to answer, for a table
 * this small with so few kinds of parameter.
 */
export function createRouter(): (method?: string, url?: string) => Match | undefined {
  const table = (Object.entries(routes) as [Operation, Route][]).map(([operation, route]) => {
    const path = pathOf(route)
      .replace(/:(\w+)/g, "(?<$1>[^/?]+)")
      .replace("*", "(?<rest>/[^?]*)?");
    const pattern = new RegExp(`^${path}/?(?:\\?(?<query>.*))?$`);
    return { operation, method: route.method, pattern };
  });

  return (method, url = "") => {
    for (const route of table) {
      const groups = route.method === method && route.pattern.exec(url)?.groups;
      if (!groups) continue;
      const id = decoded(groups.id ?? "");
      const name = decoded(groups.name ?? "");
      if (id === undefined || name === undefined) return undefined;
      const { rest = "", query = "" } = groups;
      return { operation: route.operation, id, name, rest, query };
    }
    return undefined;
  };
}

export function decoded(segment: string): string | undefined {
  try {
    return segment.includes("%") ? decodeURIComponent(segment) : segment;
  } catch {
    return undefined;
  }
}
