import { type Answers, choices, type Question, unasked } from "./question";

const FORMATS = "(PEM, PKCS12 or JKS)";
const KEEP_PEM_HINT = ", or empty to keep the imported PEM text";
const STORE_WITH_KEY = /\.(p12|pfx|jks)$/i;

/** @param byAddress what the address itself says about TLS, if anything */
export function* tlsQuestions(
  part: string,
  title: string,
  byAddress: boolean | undefined,
  answers: Answers,
): Generator<Question> {
  if (byAddress === false) return;
  const modes = { tls: "TLS", ca: "TLS with a private CA", mutual: "Mutual TLS" };
  const offer = choices(byAddress ? modes : { ...modes, none: "No TLS" });
  yield { key: `?${part}.tls`, prompt: `${title}: encryption`, choices: offer };
  // An import can turn the host name's check off with no store. An edit then offers to restore it.
  yield* unasked(`?${part}.anyHost`);

  const mode = answers[`?${part}.tls`];
  const hasStores = mode === "ca" || mode === "mutual";
  if (hasStores) yield* truststoreQuestions(`${part}.ssl.truststore`, mode === "mutual", answers);
  if (mode === "mutual") yield* keystoreQuestions(`${part}.ssl.keystore`, answers);
  if (hasStores || (mode === "tls" && answers[`?${part}.anyHost`])) {
    yield {
      key: `${part}.ssl.verify_hostname`,
      prompt: "The server's certificate",
      choices: choices({ true: "Check the host name", false: "Accept any host name from this CA" }),
    };
  }
}

function* truststoreQuestions(
  store: string,
  isOptional: boolean,
  answers: Answers,
): Generator<Question> {
  const hasPem = Boolean(answers[`${store}.certificates`]);
  yield {
    key: `${store}.path`,
    prompt: `Full path of the CA's certificate or trust store ${FORMATS}${hasPem ? KEEP_PEM_HINT : ""}`,
    optional: isOptional || hasPem,
  };
  const hasFile = Boolean(answers[`${store}.path`]?.trim());
  if (!hasFile) yield* unasked(`${store}.certificates`);
  if (hasFile || hasPem) yield* unasked(`${store}.type`);
  if (!hasFile) return;
  yield {
    key: `${store}.password`,
    prompt: "The trust store's password",
    secret: true,
    optional: true,
  };
}

function* keystoreQuestions(store: string, answers: Answers): Generator<Question> {
  const hasPem = Boolean(answers[`${store}.certificates`]);
  yield {
    key: `${store}.path`,
    prompt: `Full path of your certificate or key store ${FORMATS}${hasPem ? KEEP_PEM_HINT : ""}`,
    optional: hasPem,
  };
  const path = answers[`${store}.path`]?.trim() ?? "";
  if (!path) yield* unasked(`${store}.certificates`);
  if (!STORE_WITH_KEY.test(path)) {
    const prompt = "Full path of the key, if it is in a file of its own";
    yield { key: `${store}.key_path`, prompt, optional: true };
  }
  if (!answers[`${store}.key_path`]?.trim()) yield* unasked(`${store}.key`);
  yield* unasked(`${store}.type`);
  yield { key: `${store}.password`, prompt: "Its password", secret: true, optional: true };
  yield {
    key: `${store}.key_password`,
    prompt: "The key's password, if it is another",
    secret: true,
    optional: true,
  };
}
