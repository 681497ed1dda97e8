import assert from "node:assert/strict";
import tls from "node:tls";
import { defaultRoots } from "../../src/platform/node/trust";
import { certificateAuthority } from "../support/certificates";

describe("The trusted roots", () => {
  it("add the system's store to the default ones, where the runtime can read it", async () => {
    const getCACertificates = (type) => [`${type} root`];
    assert.deepEqual(await defaultRoots({ getCACertificates }), ["default root", "system root"]);
  });

  it("add NODE_EXTRA_CA_CERTS to the default ones, where it cannot", async () => {
    const { path, cert } = certificateAuthority();
    const { rootCertificates } = tls;
    assert.deepEqual(await defaultRoots({ rootCertificates }, path), [...rootCertificates, cert]);
  });
});
