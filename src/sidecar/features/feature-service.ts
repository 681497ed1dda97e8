import type { Catalog, Channel } from "../../core/definitions";
import { Emitter } from "../../core/events";
import { type Choices, resolveFeature } from "../../core/features";
import { sameJson } from "../../core/json";
import { userOf } from "../../protocol/account";
import type { FeatureList } from "../../protocol/flag-report";
import type { FlagService } from "../flags/flag-service";
import { ApiError, orBadRequest } from "../http/api-error";
import type { Handlers } from "../http/server";

const noChoices: Choices = { user: {}, accounts: {} };

export class FeatureService {
  readonly #changed = new Emitter();
  readonly onDidChange = this.#changed.event;
  #choices = noChoices;
  #resolved: FeatureList["data"] = [];

  constructor(
    private readonly catalog: Catalog,
    private readonly channel: Channel,
    private readonly flags: Pick<FlagService, "snapshot" | "account" | "onDidChange">,
  ) {
    flags.onDidChange(() => this.#resolve());
    this.#resolve();
  }

  list(): FeatureList {
    return { data: this.#resolved };
  }

  isEnabled(key: string): boolean {
    return this.#resolved.some((feature) => feature.key === key && feature.enabled);
  }

  /** Gates a route. */
  require(key: string): void {
    if (!this.isEnabled(key)) throw new ApiError("feature_disabled", `The feature ${key} is off.`);
  }

  setChoices(choices: Choices): void {
    this.#choices = choices;
    this.#resolve();
  }

  #resolve(): void {
    const inputs = {
      // A disabled extension has no sidecar.
      extensionEnabled: true,
      channel: this.channel,
      flags: this.flags.snapshot,
      account: this.flags.account && userOf(this.flags.account),
      choices: this.#choices,
    };
    const resolved = Object.entries(this.catalog.features).map(([key, feature]) => ({
      key,
      ...resolveFeature(key, feature, inputs),
      stage: feature.stage,
      description: feature.description,
    }));
    if (sameJson(resolved, this.#resolved)) return;
    this.#resolved = resolved;
    this.#changed.fire();
  }
}

export function featureHandlers(
  features: FeatureService,
  flags: FlagService,
): Handlers<"listFeatures" | "setChoices" | "clearChoices"> {
  const list = () => flags.whenSettled(() => features.list());
  return {
    listFeatures: list,
    async setChoices({ body }) {
      const { parseChoices } = await import("../../protocol/flag-report");
      features.setChoices(orBadRequest(parseChoices(body)));
      return list();
    },
    clearChoices: () => features.setChoices(noChoices),
  };
}
