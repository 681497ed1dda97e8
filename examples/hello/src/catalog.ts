import { defineCatalog } from "signalbox/rules";

export const catalog = defineCatalog({
  flags: {
    "hello.greeting": { default: "Hello", description: "What to say.", maintainer: "greetings" },
  },
  features: {
    shouting: {
      description: "Greet in capitals.",
      maintainer: "greetings",
      stage: "preview",
      live: true,
    },
  },
});
