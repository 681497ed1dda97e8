import { GrowthBook } from "@growthbook/growthbook";

export async function start(context, { fileHost }) {
  const client = new GrowthBook({
    apiHost: fileHost,
    clientKey: "bench",
    attributes: { version: context.extension.packageJSON.version },
  });
  await client.init({ timeout: 5000 });
  return client.getFeatureValue("greeting", "none");
}
