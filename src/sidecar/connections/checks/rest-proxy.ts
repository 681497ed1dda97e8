import * as v from "valibot";
import type { Send } from "../../../platform/platform";
import { joinUrl } from "../../../protocol/addresses";
import type { ClusterReader } from "./part";
import { ask, readReply } from "./json-api";

const clusterList = v.object({ data: v.looseTuple([v.object({ cluster_id: v.string() })]) });
const topicList = v.object({
  data: v.array(v.object({ topic_name: v.string(), partitions_count: v.optional(v.number()) })),
});

export function restProxyReader(send: Send, uri: string): ClusterReader {
  async function get<T>(path: string, schema: v.GenericSchema<unknown, T>, signal: AbortSignal) {
    const reply = await ask(send, { url: joinUrl(uri, `/v3/clusters${path}`), signal });
    return readReply(reply, schema, "a Kafka REST proxy");
  }
  const clusterId = async (signal: AbortSignal) =>
    (await get("", clusterList, signal)).data[0].cluster_id;

  return {
    clusterId,
    async topics(signal) {
      const path = `/${encodeURIComponent(await clusterId(signal))}/topics`;
      const { data } = await get(path, topicList, signal);
      return data.map(({ topic_name: name, partitions_count }) => ({ name, partitions_count }));
    },
  };
}
