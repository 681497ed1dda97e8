import { messageOf } from "../../core/log";
import {
  type ConnectionSpec,
  type ConnectionType,
  parseSpec,
} from "../../protocol/connection-spec";
import type { ConnectionStatus } from "../../protocol/connection-status";
import type { RevealedSecrets } from "../../protocol/secret";
import { problemWith, specFrom } from "./answers";
import { BACK, enter, type Frame, pick, withCancellableProgress } from "./prompts";
import type { Answers } from "./question";
import { questionsFor } from "./questions";
import { allConnected, describeParts } from "./wording";

interface Flow {
  title: string;
  /** To pick from. Leave it out for an edit. */
  types?: ConnectionType[];
  answers?: Answers;
  /** What a mask among the answers stands for. */
  secrets?: RevealedSecrets;
  /** Goes from the name straight to the test. The other answers are still behind the Back button. */
  asksOnlyName?: boolean;
  test(spec: unknown, signal: AbortSignal): Promise<ConnectionStatus>;
  save(spec: ConnectionSpec): Promise<void>;
}

/** Asks, tests and saves. Nothing that was typed is lost until the user presses Escape. */
export async function runFlow(flow: Flow): Promise<void> {
  const { title, types, secrets = {} } = flow;
  let answers = flow.answers ?? {};
  let skips = flow.asksOnlyName;
  for (let index = 0; ;) {
    const frame = { title, step: index + 1 };
    const asked = [...questionsFor(answers, types)].filter(({ unasked }) => !unasked);
    const question = asked[index];
    if (!question) {
      if ((await finish(flow, frame, specFrom(answers, secrets))) !== BACK) return;
      index--;
      continue;
    }
    const { key, prompt, choices } = question;
    const validate = (text: string) => problemWith(question, { ...answers, [key]: text }, secrets);
    const reply = await (choices
      ? pick(frame, prompt, choices, answers[key])
      : enter(frame, question, answers[key], validate));
    if (reply === undefined) return;
    if (reply !== BACK) answers = { ...answers, [key]: reply };
    index = skips ? asked.length : index + (reply === BACK ? -1 : 1);
    skips = false;
  }
}

async function finish(flow: Flow, frame: Frame, json: unknown): Promise<typeof BACK | undefined> {
  const back = { value: "back", label: "Change the Answers" };
  const parsed = parseSpec(json);
  if (!parsed.ok) {
    const detail = parsed.problems.map((problem) => problem.detail).join(" ");
    const reply = await pick(frame, "These answers do not fit together", [{ ...back, detail }]);
    return reply === undefined ? undefined : BACK;
  }

  for (let trouble = await test(flow, parsed.value.name, json); ;) {
    if (trouble) {
      const reply = await pick(frame, trouble.summary, [
        { value: "test", label: "Test Again", detail: trouble.detail },
        { value: "save", label: "Save Anyway" },
        back,
      ]);
      if (reply === "test") {
        trouble = await test(flow, parsed.value.name, json);
        continue;
      }
      if (reply !== "save") return reply === undefined ? undefined : BACK;
    }
    try {
      await flow.save(parsed.value);
      return undefined;
    } catch (error) {
      trouble = { summary: "The connection could not be saved", detail: messageOf(error) };
    }
  }
}

/** Gives what went wrong, or nothing if every part connected. */
async function test(flow: Flow, name: string, json: unknown) {
  try {
    const status = await withCancellableProgress(`Testing "${name}"`, (signal) =>
      flow.test(json, signal),
    );
    if (!status) return { summary: "The test was cancelled" };
    if (allConnected(status)) return undefined;
    return { summary: "The test did not pass", detail: describeParts(status).join("; ") };
  } catch (error) {
    return { summary: "The test could not run", detail: messageOf(error) };
  }
}
