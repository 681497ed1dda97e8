/** 32-bit FNV-1a of the UTF-8 text. It hides an id from a casual reader; it is no access control. */
export function fnv1a(text: string): string {
  let hash = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(text)) hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

export function hashEmail(email: string): string {
  return fnv1a(email.trim().toLowerCase());
}

/** A version 4 UUID that need only be unique. A secure one would load the platform's cryptography. */
export function randomId(): string {
  const digit = (from: number, count: number) =>
    (from + Math.floor(Math.random() * count)).toString(16);
  return "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, (place) =>
    place === "x" ? digit(0, 16) : digit(8, 4),
  );
}
