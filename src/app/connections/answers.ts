import { valueAt, withValueAt } from "../../core/json";
import { parseSpec } from "../../protocol/connection-spec";
import { kindsIn } from "../../protocol/credentials";
import { restoreSecrets, type RevealedSecrets } from "../../protocol/secret";
import type { Answers, Question } from "./question";
import { questionsFor } from "./questions";

/** Answers to questions that are no longer asked are left out. */
export function specFrom(answers: Answers, stored: RevealedSecrets = {}): unknown {
  let spec: unknown = { type: answers.type };
  for (const { key, secret, unasked, choices } of questionsFor(answers)) {
    const answer = secret || unasked ? answers[key] : answers[key]?.trim();
    // An earlier answer may have taken this choice away.
    if (!answer || choices?.every(({ value }) => value !== answer)) continue;
    spec = withField(spec, key, answer);
  }
  return restoreSecrets(spec, stored);
}

function withField(spec: unknown, key: string, answer: string): unknown {
  const [, tlsPart] = /^\?(\w+)\.tls$/.exec(key) ?? [];
  if (tlsPart) return withValueAt(spec, `${tlsPart}.ssl`, answer !== "none");
  if (key.startsWith("?")) return spec;
  if (key.endsWith(".verify_hostname")) return withValueAt(spec, key, answer === "true");
  return withValueAt(spec, key, key.endsWith("_millis") ? Number(answer) : answer);
}

/** A store's imported type and key belong to its file, so another file drops them. */
export function withAnswer(answers: Answers, key: string, answer: string): Answers {
  const changed = { ...answers, [key]: answer };
  const [, store] = /^(.+store)\.path$/.exec(key) ?? [];
  if (!store || answer === answers[key]) return changed;
  return { ...changed, [`${store}.type`]: "", [`${store}.key`]: "" };
}

/** The answers that would give this spec. */
export function answersFrom(spec: unknown): Answers {
  const answers: Record<string, string> = { type: answerIn(spec, "type") };
  // An answer can bring up further questions, so this goes round until there are no new ones.
  for (let known = 0; known < Object.keys(answers).length;) {
    known = Object.keys(answers).length;
    for (const { key } of questionsFor(answers)) answers[key] ??= answerIn(spec, key);
  }
  return answers;
}

function answerIn(spec: unknown, key: string): string {
  const [, part, about] = /^\?(\w+)\.(\w+)$/.exec(key) ?? [];
  const at = (path: string) => valueAt(spec, part ? `${part}.${path}` : path);
  if (about === "auth") return kindsIn(at("credentials"))[0] ?? "none";
  if (about === "anyHost") return at("ssl.verify_hostname") === false ? "yes" : "";
  if (about === "tls") {
    if (at("ssl") === false) return "none";
    if (at("ssl.keystore")) return "mutual";
    return at("ssl.truststore") ? "ca" : "tls";
  }
  const value = at(key);
  return typeof value === "string" || typeof value === "boolean" || typeof value === "number"
    ? String(value)
    : "";
}

/** What is wrong with the answer to this question, by the sidecar's own rules. */
export function problemWith(question: Question, answers: Answers, stored: RevealedSecrets) {
  if (!question.optional && !answers[question.key]?.trim()) return "This is required.";
  const parsed = parseSpec(specFrom(answers, stored));
  const problem = parsed.ok
    ? undefined
    : parsed.problems.find(({ source }) => source === question.key);
  return problem?.detail.replace(/^\S+/, "This");
}
