import assert from "node:assert/strict";
import { parseWithLongs } from "../../src/protocol/records";

export const recordsIn = (page) => page.partition_data_list.flatMap(({ records }) => records);

export const nextOffsets = (page) =>
  page.partition_data_list.map((one) => ({
    partition_id: one.partition_id,
    offset: one.next_offset,
  }));

/** The record routes of one connection. In an `exact` body, a number of 16 digits or more is text. */
export function recordRoutes(sidecar, connection, cluster) {
  const headers = { authorization: `Bearer ${sidecar.token}`, "x-connection-id": connection };

  async function call(method, topic, path, request) {
    const url = `/clusters/${cluster}/topics/${topic}/${path}`;
    const { status, body } = await sidecar.call(method, url, request, headers);
    const exact = parseWithLongs(sidecar.transcript.pop());
    return { status, body, exact, detail: body.errors?.map(({ detail }) => detail).join(" ") };
  }

  const consume = (topic, request) => call("POST", topic, "partitions/-/consume", request);

  async function page(topic, request) {
    const { status, exact, detail } = await consume(topic, request);
    assert.equal(status, 200, detail);
    return exact;
  }

  /** Every record, by asking again from each `next_offset`. */
  async function readAll(topic, limits = {}) {
    const records = [];
    let last = await page(topic, { from_beginning: true, ...limits });
    while (recordsIn(last).length > 0) {
      records.push(...recordsIn(last));
      last = await page(topic, { offsets: nextOffsets(last), ...limits });
    }
    return records.sort((a, b) => a.partition_id - b.partition_id);
  }

  return { consume, page, readAll, latest: (topic) => call("GET", topic, "latest-records") };
}
