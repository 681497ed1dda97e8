import { API_ROOT, type Operation, type Route, routes } from "../../protocol/routes";

export interface Match {
  operation: Operation;
  /** The route's `:id`. */
  id: string;
  /** What follows the `?`. */
  query: string;
}

/**
 * Finds a request's route. A router library measured slower both to start and to answer, for a table
 * this small with one kind of parameter.
 */
export function createRouter(): (method?: string, url?: string) => Match | undefined {
  const table = (Object.entries(routes) as [Operation, Route][]).map(([operation, route]) => {
    const path = route.path.replace(":id", "(?<id>[^/?]+)");
    const pattern = new RegExp(`^${API_ROOT}${path}/?(?:\\?(?<query>.*))?$`);
    return { operation, method: route.method, pattern };
  });

  return (method, url = "") => {
    for (const route of table) {
      const groups = route.method === method && route.pattern.exec(url)?.groups;
      if (!groups) continue;
      const id = decoded(groups.id ?? "");
      return id === undefined ? id : { operation: route.operation, id, query: groups.query ?? "" };
    }
    return undefined;
  };
}

function decoded(segment: string): string | undefined {
  try {
    return segment.includes("%") ? decodeURIComponent(segment) : segment;
  } catch {
    return undefined;
  }
}
