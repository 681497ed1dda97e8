import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../src/cli/demo/processes";
import { cache } from "../support/cleanup";

const KAFKA = "4.1.1";
const APICURIO = "2.3.1.Final";

/** Fills a folder of the cache, unless an earlier run has finished doing so. */
async function cached(name, fill) {
  const folder = join(cache, name);
  if (!existsSync(join(folder, "complete"))) {
    console.log(`Fetching ${name} with Maven…`);
    mkdirSync(folder, { recursive: true });
    await fill(folder, (...args) =>
      run("mvn", ["--batch-mode", "--quiet", ...args], { cwd: folder }),
    );
    writeFileSync(join(folder, "complete"), "");
  }
  return folder;
}

export async function kafkaClasspath() {
  const dependencies = [
    ["org.apache.kafka", "kafka_2.13", KAFKA],
    ["org.apache.kafka", "kafka-tools", KAFKA],
    ["org.slf4j", "slf4j-simple", "1.7.36"],
  ].map(
    ([group, artifact, version]) =>
      `<dependency><groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version></dependency>`,
  );
  const pom = `<project><modelVersion>4.0.0</modelVersion>
    <groupId>test</groupId><artifactId>broker</artifactId><version>1</version>
    <dependencies>${dependencies.join("")}</dependencies></project>`;
  const folder = await cached(`kafka-${KAFKA}`, (into, maven) => {
    writeFileSync(join(into, "pom.xml"), pom);
    return maven("dependency:copy-dependencies", "-DoutputDirectory=lib");
  });
  return join(folder, "lib", "*");
}

export async function apicurioJar() {
  const find = (folder, ending) =>
    join(
      folder,
      readdirSync(folder, { recursive: true }).find((name) => name.endsWith(ending)),
    );
  const folder = await cached(`apicurio-${APICURIO}`, async (into, maven) => {
    const artifact = `io.apicurio:apicurio-registry-app:${APICURIO}:tar.gz:all`;
    await maven("dependency:copy", `-Dartifact=${artifact}`, "-DoutputDirectory=.");
    await run("tar", ["-xzf", find(into, ".tar.gz")], { cwd: into });
  });
  return find(folder, "runner.jar");
}
