// Preloaded into a measured process, to say what it holds.
process.on("message", () => {
  for (let pass = 0; pass < 3; pass++) globalThis.gc?.();
  process.send({ ...process.memoryUsage(), handles: process.getActiveResourcesInfo().length });
});
