const rotate = (word: number, by: number) => (word << by) | (word >>> (32 - by));

/**
 * The first two words of SHA-1 (FIPS 180-4), by which LaunchDarkly spreads a rollout. It is not
 * used for security. WebCrypto has it only asynchronously, and a library is a quarter of the engine's size.
 */
export function sha1Start(text: string): [number, number] {
  const message = padded(text);
  const words = Array<number>(80);
  const word = (at: number) => words[at] ?? 0;
  let [h0, h1, h2, h3, h4] = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0];
  for (let block = 0; block < message.length; block += 16) {
    let [a, b, c, d, e] = [h0, h1, h2, h3, h4];
    for (let t = 0; t < 80; t++) {
      words[t] =
        t < 16
          ? (message[block + t] ?? 0)
          : rotate(word(t - 3) ^ word(t - 8) ^ word(t - 14) ^ word(t - 16), 1);
      const next = (rotate(a, 5) + mix(t, b, c, d) + e + word(t)) | 0;
      e = d;
      d = c;
      c = rotate(b, 30);
      b = a;
      a = next;
    }
    [h0, h1, h2, h3, h4] = [(h0 + a) | 0, (h1 + b) | 0, (h2 + c) | 0, (h3 + d) | 0, (h4 + e) | 0];
  }
  return [h0 >>> 0, h1 >>> 0];
}

/** The text's UTF-8 as big-endian words, then a set bit, zeros, and its length. */
function padded(text: string): number[] {
  // Encoding costs more than hashing, and ASCII needs none.
  const bytes = /^[ -~]*$/.test(text) ? undefined : new TextEncoder().encode(text);
  const { length } = bytes ?? text;
  const words = Array<number>(Math.ceil((length + 9) / 64) * 16).fill(0);
  for (let at = 0; at <= length; at++) {
    const byte = at < length ? (bytes?.[at] ?? text.charCodeAt(at)) : 0x80;
    words[at >> 2] = (words[at >> 2] ?? 0) | (byte << (24 - (at % 4) * 8));
  }
  words[words.length - 1] = length * 8;
  return words;
}

function mix(round: number, b: number, c: number, d: number): number {
  if (round < 20) return ((b & c) | (~b & d)) + 0x5a827999;
  if (round < 40) return (b ^ c ^ d) + 0x6ed9eba1;
  if (round < 60) return ((b & c) | (b & d) | (c & d)) + 0x8f1bbcdc;
  return (b ^ c ^ d) + 0xca62c1d6;
}
