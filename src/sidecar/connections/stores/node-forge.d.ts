/** The part that is used, which the published types leave out. A string here holds bytes. */
declare module "node-forge" {
  export interface Asn1 {
    value: string | Asn1[];
  }

  interface Bytes {
    getBytes(): string;
  }

  interface Decipher {
    update(input: Bytes): void;
    finish(): boolean;
    output: Bytes;
  }

  export interface Forge {
    asn1: {
      fromDer(bytes: string, options?: { decodeBitStrings: boolean }): Asn1;
      toDer(node: Asn1): Bytes;
      derToOid(bytes: string): string;
    };
    pki: { pbe: { getCipher(oid: string, parameters: Asn1, password: string): Decipher } };
    util: { createBuffer(bytes: string): Bytes };
  }

  const forge: Forge;
  export default forge;
}
