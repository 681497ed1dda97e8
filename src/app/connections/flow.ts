import * as vscode from "vscode";
import { sameJson } from "../../core/json";
import { messageOf } from "../../core/log";
import { joinSentences, plainText } from "../../core/text";
import {
  type ConnectionSpec,
  type ConnectionType,
  parseSpec,
} from "../../protocol/connection-spec";
import type { ConnectionStatus } from "../../protocol/connection-status";
import type { RevealedSecrets } from "../../protocol/secret";
import { problemWith, specFrom, withAnswer } from "./answers";
import { findExposures } from "./exposure";
import { enter, pick, type Reply, withCancellableProgress } from "./prompts";
import { type Answers, type Choice, choices, type Question } from "./question";
import { questionsFor } from "./questions";
import { allConnected, describeParts } from "./wording";

/** About as much as a list shows of a row's detail. */
const DETAIL_LENGTH = 80;
const CHANGE_ANSWERS = { value: "back", label: "Change the Answers" };

interface FlowOptions {
  title: string;
  /** The types to pick from. An edit and an import leave it out. */
  types?: ConnectionType[];
  answers?: Answers;
  /** What a mask among the answers stands for. */
  secrets?: RevealedSecrets;
  /** Goes from the name straight to the test. The other answers are still behind the Back button. */
  asksOnlyName?: boolean;
  /** What an import says about its file. These come first if the test fails. */
  warnings?: string[];
  test(spec: unknown, signal: AbortSignal): Promise<ConnectionStatus>;
  /** Rejects with why it has not saved. */
  save(spec: ConnectionSpec): Promise<void>;
}

/** Lets other flows have the prompt during slow work, and resolves once it is free again. */
type InBackground = <T>(work: Promise<T>) => Promise<T>;

interface Failure {
  summary: string;
  detail?: string;
}

/** Asks, tests and saves one connection. If its prompt is closed, it can run again from there. */
export class Flow {
  #answers: Answers;
  #step = 0;
  #skipsToTest: boolean;

  constructor(private readonly options: FlowOptions) {
    this.#answers = options.answers ?? {};
    this.#skipsToTest = options.asksOnlyName ?? false;
  }

  get name(): string {
    return this.#answers.name?.trim() ?? "";
  }

  get hasAnswersToLose(): boolean {
    const { answers = {}, asksOnlyName = false } = this.options;
    return asksOnlyName || (this.name !== "" && !sameJson(this.#answers, answers));
  }

  async run(inBackground: InBackground): Promise<"finished" | "closed"> {
    for (;;) {
      const question = this.#questions()[this.#step];
      const outcome = question ? await this.#ask(question) : await this.#finish(inBackground);
      if (outcome) return outcome;
    }
  }

  #questions(): Question[] {
    return [...questionsFor(this.#answers, this.options.types)].filter(({ unasked }) => !unasked);
  }

  get #header() {
    return { title: this.options.title, step: this.#step + 1 };
  }

  async #ask(question: Question): Promise<"closed" | undefined> {
    const { secrets = {} } = this.options;
    const { key } = question;
    const before = this.#answers;
    const keep = (answer: string) => {
      this.#answers = withAnswer(before, key, answer);
    };
    const reply = question.choices
      ? await pick(this.#header, question.prompt, question.choices, before[key])
      : await enter(this.#header, question, {
          current: before[key],
          hasStoredSecret: key in secrets && before[key] !== "",
          validate: (answer) => problemWith(question, withAnswer(before, key, answer), secrets),
          onDidType: keep,
        });
    if (typeof reply !== "string") return this.#backOrClose(reply);
    keep(reply);
    this.#step = this.#skipsToTest ? this.#questions().length : this.#step + 1;
    this.#skipsToTest = false;
    return undefined;
  }

  /** Goes a step back, unless the prompt was closed. */
  #backOrClose(reply: Reply): "closed" | undefined {
    if (reply === undefined) return "closed";
    this.#step -= 1;
    this.#skipsToTest = false;
    return undefined;
  }

  async #finish(inBackground: InBackground): Promise<"finished" | "closed" | undefined> {
    const json = specFrom(this.#answers, this.options.secrets);
    const parsed = parseSpec(json);
    if (!parsed.ok) {
      const detail = parsed.problems.map((problem) => problem.detail).join(" ");
      const offer = [{ ...CHANGE_ANSWERS, detail }];
      return this.#backOrClose(
        await pick(this.#header, "These answers do not fit together", offer),
      );
    }

    // The test already sends the credentials, so this comes before it.
    for (const { key, where } of findExposures(this.options.answers ?? {}, this.#answers)) {
      const offer = choices({ enter: "Enter Them Again", send: "Send Them" });
      const question = `Send the stored credentials ${where}?`;
      const reply = await pick(this.#header, question, [...offer, CHANGE_ANSWERS]);
      if (reply === "enter") return this.#askAgainFor(key);
      if (reply !== "send") return this.#backOrClose(reply);
    }

    const testAndSave = async () => (await this.#test(json)) ?? this.#save(parsed.value);
    let failure = await inBackground(testAndSave());
    while (failure) {
      const reply = await pick(this.#header, failure.summary, choicesAfter(failure));
      if (reply === "test") failure = await inBackground(testAndSave());
      else if (reply === "save") failure = await inBackground(this.#save(parsed.value));
      else if (reply === "read") await showWholeMessage(failure);
      else return this.#backOrClose(reply);
    }
    return "finished";
  }

  #askAgainFor(key: string): undefined {
    this.#answers = withAnswer(this.#answers, key, "");
    this.#step = this.#questions().findIndex((question) => question.key === key);
    this.#skipsToTest = true;
    return undefined;
  }

  /** Gives what went wrong, or nothing if every part connected. */
  async #test(json: unknown): Promise<Failure | undefined> {
    try {
      const status = await withCancellableProgress(`Testing "${this.name}"`, (signal) =>
        this.options.test(json, signal),
      );
      if (!status) return { summary: "The test was cancelled" };
      if (allConnected(status)) return undefined;
      const detail = joinSentences([...(this.options.warnings ?? []), ...describeParts(status)]);
      return { summary: "The test did not pass", detail };
    } catch (error) {
      return { summary: "The test could not run", detail: messageOf(error) };
    }
  }

  async #save(spec: ConnectionSpec): Promise<Failure | undefined> {
    try {
      await this.options.save(spec);
      return undefined;
    } catch (error) {
      return { summary: "The connection could not be saved", detail: messageOf(error) };
    }
  }
}

function choicesAfter({ detail = "" }: Failure): Choice[] {
  const isCutOff = detail.length > DETAIL_LENGTH;
  return [
    { value: "test", label: "Test Again", detail: detail || undefined },
    ...(isCutOff ? choices({ read: "Show the Whole Message" }) : []),
    { value: "save", label: "Save Anyway" },
    CHANGE_ANSWERS,
  ];
}

async function showWholeMessage({ summary, detail = "" }: Failure): Promise<void> {
  await vscode.window.showWarningMessage(summary, { modal: true, detail: plainText(detail) });
}
