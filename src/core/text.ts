/**
 * Text from a server or a user, made safe for a toast, label or tooltip. VS Code turns `[x](…)`
 * into a link, even to a command, and `$(x)` into an icon, and has no escape for the first. A
 * zero-width space before the parenthesis defeats both and looks the same.
 */
export function plainText(text: string): string {
  return text.replace(/([\]$])\(/g, "$1\u200B(");
}

/** Cuts a text to `limit` characters, the last of which is then an ellipsis. */
export function shorten(text: string, limit: number): string {
  if (text.length <= limit) return text;
  // Half of a surrogate pair would show as a box.
  return `${text.slice(0, limit - 1).replace(/[\uD800-\uDBFF]$/, "")}…`;
}

/** Breaks lines of over 80 characters, at a space if there is one. */
export function wrapLines(text: string): string {
  return text.trim().replace(/(?=.{81})(?:(.{1,80}) |(.{80}))/gu, "$1$2\n");
}

/** Puts a full stop between two texts where the first ends in a letter or a digit. */
export function joinSentences(texts: string[]): string {
  const sentences = texts.map((text) => text.trim()).filter(Boolean);
  const needsStop = (text: string, index: number) =>
    index < sentences.length - 1 && /[\p{L}\p{M}\p{N}]$/u.test(text);
  return sentences.map((text, index) => (needsStop(text, index) ? `${text}.` : text)).join(" ");
}

/** A value as one short line of JSON. */
export function quote(value: unknown, limit = 60): string {
  return shorten(value === undefined ? "nothing" : JSON.stringify(value), limit);
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

/** `topicBrowser` becomes `Topic Browser`. */
export function titleCase(key: string): string {
  return key.replace(/(?<=[a-z\d])(?=[A-Z])/g, " ").replace(/^./, (first) => first.toUpperCase());
}
