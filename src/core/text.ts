/**
 * Text from a server or a user, made safe for a toast, label or tooltip. VS Code turns `[x](…)`
 * into a link, even to a command, and `$(x)` into an icon, and has no escape for the first. A
 * zero-width space before the parenthesis defeats both and looks the same.
 */
export function plainText(text: string): string {
  return text.replace(/([\]$])\(/g, "$1\u200B(");
}

/** A value as one short line of JSON. */
export function quote(value: unknown, limit = 60): string {
  const text = value === undefined ? "nothing" : JSON.stringify(value);
  return text.length > limit ? `${text.slice(0, limit - 1)}…` : text;
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

/** `topicBrowser` becomes `Topic Browser`. */
export function titleCase(key: string): string {
  return key.replace(/(?<=[a-z\d])(?=[A-Z])/g, " ").replace(/^./, (first) => first.toUpperCase());
}
