/* global NAME, OBSERVER */

/** Tells the test what has happened. The test may hold back its answer, or give an order in it. */
export async function report(event) {
  const response = await fetch(`${OBSERVER}/${NAME}/${encodeURIComponent(event)}`);
  return response.text();
}
