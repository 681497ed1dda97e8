// Preloaded into a measured process, which then answers any message with its memory use.
process.on("message", () => process.send(process.memoryUsage()));
