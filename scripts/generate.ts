// Rewrites the checked-in files that follow from the source. A test fails while one is out of date.
import { readFileSync, writeFileSync } from "node:fs";
import manifest from "../package.json";
import { featureSetting } from "./feature-setting";
import { flagFileSchema } from "./flag-file-schema";
import { openApiDocument } from "./openapi";

const write = (path, json) => writeFileSync(path, `${JSON.stringify(json, undefined, 2)}\n`);

manifest.contributes.configuration.properties["signalbox.features"] = featureSetting();
write("package.json", manifest);
write("docs/openapi.json", openApiDocument());
write("flags.schema.json", flagFileSchema());

// Every version that the demo's flag file names is the running one.
const demoFile = "examples/flags.yaml";
writeFileSync(demoFile, readFileSync(demoFile, "utf8").replace(/\d+\.\d+\.\d+/g, manifest.version));
