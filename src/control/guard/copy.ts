/**
 * A copy of `original` in which some properties are replaced. Getters are copied without being
 * called, because an `ExtensionContext` has one that throws. It is frozen too, which rules out a Proxy.
 */
export function copyWith<T extends object>(original: T, replaced: Partial<T>): T {
  const prototype = Object.getPrototypeOf(original) as object | null;
  return Object.create(prototype, {
    ...Object.getOwnPropertyDescriptors(original),
    ...Object.getOwnPropertyDescriptors(replaced),
  }) as T;
}
