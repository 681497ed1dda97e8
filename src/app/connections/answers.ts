import { valueAt, withValueAt } from "../../core/json";
import { parseSpec } from "../../protocol/connection-spec";
import { kindsIn } from "../../protocol/credentials";
import { restoreSecrets, type RevealedSecrets } from "../../protocol/secret";
import { type Answers, type Question, questionsFor } from "./questions";

/** Answers to questions that are no longer asked are left out. */
export function specFrom(answers: Answers, stored: RevealedSecrets = {}): unknown {
  let spec: unknown = { type: answers.type };
  for (const { key, secret, choices } of questionsFor(answers)) {
    const answer = secret ? answers[key] : answers[key]?.trim();
    // An earlier answer may have taken this choice away.
    if (!answer || choices?.every(({ value }) => value !== answer)) continue;
    if (key.endsWith(".tls"))
      spec = withValueAt(spec, `${key.slice(1, -4)}.ssl`, answer !== "none");
    else if (key.endsWith(".verify_hostname")) spec = withValueAt(spec, key, answer === "true");
    else if (!key.startsWith("?")) spec = withValueAt(spec, key, answer);
  }
  return restoreSecrets(spec, stored);
}

/** The answers that would give this spec. */
export function answersFrom(spec: { type: string }): Answers {
  const answers: Record<string, string> = { type: spec.type };
  // An answer can bring up further questions, so this goes round until there are no new ones.
  for (let known = 0; known < Object.keys(answers).length;) {
    known = Object.keys(answers).length;
    for (const { key } of questionsFor(answers)) answers[key] ??= answerIn(spec, key);
  }
  return answers;
}

function answerIn(spec: unknown, key: string): string {
  const [, part, topic] = /^\?(\w+)\.(\w+)$/.exec(key) ?? [];
  const at = (path: string) => valueAt(spec, part ? `${part}.${path}` : path);
  if (topic === "auth") return kindsIn(at("credentials"))[0] ?? "none";
  if (topic === "tls") {
    if (at("ssl") === false) return "none";
    return at("ssl.keystore") ? "mutual" : at("ssl.truststore") ? "ca" : "tls";
  }
  const value = at(key);
  return typeof value === "string" || typeof value === "boolean" ? String(value) : "";
}

/** What is wrong with the answer to this question, by the sidecar's own rules. */
export function problemWith(question: Question, answers: Answers, stored: RevealedSecrets) {
  if (!answers[question.key]?.trim()) return question.optional ? undefined : "This is required.";
  const parsed = parseSpec(specFrom(answers, stored));
  const sources = [question.key, question.key.replace(/\.path$/, ".type")];
  const problem = parsed.ok
    ? undefined
    : parsed.problems.find((p) => sources.includes(p.source ?? ""));
  return problem?.detail.replace(/^\S+/, "This");
}
