/** Whether it looks like what `signalbox keygen` prints: a P-256 key as SPKI, in base64. */
export function isPublicKey(text: string): boolean {
  return /^MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAE[A-Za-z\d+/]{86}==$/.test(text.trim());
}
