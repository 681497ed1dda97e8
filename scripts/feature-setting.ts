import { catalog } from "../src/catalog";
import type { Channel } from "../src/core/definitions";
import { isOffered, isOnByDefault } from "../src/core/features";

/**
 * The manifest's `signalbox.features`. A package lists what its channel offers. The checkout, which
 * runs in any channel, lists every feature, with a release's defaults.
 */
export function featureSetting(channel?: Channel) {
  const features = Object.entries(catalog.features)
    .filter(([, { stage }]) => !channel || isOffered(stage, channel))
    .map(([key, { stage, description }]) => ({
      key,
      description,
      on: isOnByDefault(stage, channel ?? "release"),
    }));
  return {
    type: "object",
    scope: "application",
    description: "Turn features on or off. The Lab view shows what is in force, and who decided.",
    default: Object.fromEntries(features.map(({ key, on }) => [key, on])),
    properties: Object.fromEntries(
      features.map(({ key, description }) => [key, { type: "boolean", description }]),
    ),
    // Without this, the Settings editor shows a link to settings.json and no checkboxes.
    additionalProperties: false,
  };
}
