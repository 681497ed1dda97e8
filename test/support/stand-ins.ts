import { httpServer, reply } from "./servers";

export const basic = (name, password) => `Basic ${btoa(`${name}:${password}`)}`;

export function jwt(claims) {
  const part = (json) => Buffer.from(JSON.stringify(json)).toString("base64url");
  return `${part({ alg: "none" })}.${part(claims)}.`;
}

/** Answers these paths. With `authorization` set, it refuses every other. */
export async function jsonApi(routes, tls) {
  const server = await httpServer(({ url, headers }, response) => {
    if (server.authorization && headers.authorization !== server.authorization) {
      // Real services do repeat what they were sent.
      return reply(response, 401, { message: `Not ${headers.authorization}` });
    }
    return url in routes ? reply(response, 200, routes[url]) : reply(response, 404, {});
  }, tls);
  return server;
}

export function registry(subjects = [], tls = undefined) {
  return jsonApi({ "/schemas/types": ["AVRO"], "/subjects": subjects }, tls);
}

/**
 * Confluent Local's REST proxy. `topics` has each name's partition count. Broker 1 leads all but a
 * topic's second partition, and broker 2 lags.
 */
export function restProxy(topics = {}) {
  const cluster = "/v3/clusters/local-cluster";
  const controller = { related: `${cluster}/brokers/1` };
  const routes = {
    "/v3/clusters": { data: [{ cluster_id: "local-cluster", controller }] },
    [`${cluster}/brokers`]: { data: [{ broker_id: 1, host: "broker.invalid", port: 19092 }] },
    [`${cluster}/topics`]: { data: [] },
  };
  for (const [topic_name, partitions_count] of Object.entries(topics)) {
    const path = `${cluster}/topics/${topic_name}`;
    const data = Array.from({ length: partitions_count }, (_, id) => ({ partition_id: id }));
    routes[path] = { topic_name, partitions_count, replication_factor: 2 };
    routes[`${cluster}/topics`].data.push(routes[path]);
    routes[`${path}/partitions`] = { data };
    for (const { partition_id: id } of data) {
      const first = { broker_id: 1, is_leader: id !== 1, is_in_sync: id !== 1 };
      const second = { broker_id: 2, is_leader: false, is_in_sync: false };
      routes[`${path}/partitions/${id}/replicas`] = { data: [first, second] };
    }
  }
  return jsonApi(routes);
}

/** An OAuth issuer for the client `app`. It decodes the login, as RFC 6749 2.3.1 says. */
export async function issuer(secret, token = () => "a-token", tls = undefined) {
  const server = await httpServer(({ headers }, response) => {
    const [id, given = ""] = atob(headers.authorization?.slice("Basic ".length) ?? "").split(":");
    return id === "app" && server.decode(given) === server.secret
      ? reply(response, 200, { access_token: token(), token_type: "Bearer", ...server.lifetime })
      : reply(response, 401, { error: "invalid_client" });
  }, tls);
  const decode = (text) => new URLSearchParams(`=${text}`).get("");
  return Object.assign(server, { secret, decode, lifetime: { expires_in: 3600 } });
}

export const accounts = {
  first: {
    org: "11111111-1111-1111-1111-111111111111",
    user: "u-first",
    email: "first@example.com",
  },
  // Standard base64 would encode this address differently from base64url.
  second: {
    org: "22222222-2222-2222-2222-222222222222",
    user: "u-second",
    email: "zwölf~?>~?>@example.com",
  },
};

export function cloudSpec(key, api_secret = "cloud-secret") {
  const ccloud_config = { credentials: { api_key: key, api_secret } };
  return { id: key, name: key, type: "CCLOUD", ccloud_config };
}

/** Confluent Cloud, as its public API reference describes it. An API key is a name in `accounts`. */
export async function confluentCloud(secret = "cloud-secret") {
  const logins = new Map(Object.keys(accounts).map((key) => [basic(key, secret), key]));
  function answer({ url, headers }, response) {
    const key = logins.get(headers.authorization);
    if (!key) return reply(response, 401, { errors: [{ status: "401", detail: "Unauthorized" }] });
    const { org, user, email } = accounts[key];
    const routes = {
      "/org/v2/organizations": { kind: "OrganizationList", metadata: {}, data: [{ id: org }] },
      [`/iam/v2/api-keys/${key}`]: { id: key, spec: { owner: { id: user, kind: "User" } } },
      [`/iam/v2/users/${user}`]: {
        id: user,
        email,
        full_name: "Test User",
        auth_type: "AUTH_TYPE_LOCAL",
      },
    };
    return url in routes ? reply(response, 200, routes[url]) : reply(response, 404, {});
  }
  const server = await httpServer(answer);
  return Object.assign(server, {
    logins,
    normally: answer,
    env: { SIGNALBOX_CCLOUD_URL: server.url },
  });
}
