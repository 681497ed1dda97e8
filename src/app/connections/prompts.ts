import * as vscode from "vscode";
import { plainText } from "../../core/text";
import { MASK } from "../../protocol/secret";
import type { Choice, Question } from "./question";

const BACK = Symbol("back");

/** An answer, the Back button, or `undefined` if the prompt was closed or replaced by another. */
export type Reply = string | typeof BACK | undefined;

interface Header {
  title: string;
  /** From 1. Every later step has a Back button. */
  step: number;
}

export function pick(header: Header, prompt: string, choices: Choice[], current?: string) {
  const picker = vscode.window.createQuickPick<Choice>();
  picker.placeholder = prompt;
  picker.items = choices.map(({ value, label, detail }) => ({
    value,
    label: plainText(label),
    detail: detail && plainText(detail),
  }));
  const active = picker.items.filter(({ value }) => value === current);
  if (active.length > 0) picker.activeItems = active;
  return present(picker, header, () => picker.selectedItems[0]?.value);
}

interface EnterOptions {
  current: string | undefined;
  /** Whether a secret is stored for this question. An empty box then answers with the mask. */
  hasStoredSecret: boolean;
  validate: (answer: string) => string | undefined;
  /** Is called as the user types, so that an interruption loses nothing. */
  onDidType: (answer: string) => void;
}

export function enter(header: Header, question: Question, options: EnterOptions) {
  const { current, hasStoredSecret, validate, onDidType } = options;
  const box = vscode.window.createInputBox();
  const optionalHint = question.optional ? " (optional)" : "";
  box.prompt = question.prompt + (hasStoredSecret ? " (leave it empty to keep it)" : optionalHint);
  box.placeholder = question.example;
  box.password = question.secret ?? false;
  box.value = current === MASK ? "" : (current ?? question.suggestion ?? "");

  const answer = () => box.value || (hasStoredSecret ? MASK : "");
  const isValid = () => {
    box.validationMessage = validate(answer());
    return !box.validationMessage;
  };
  box.onDidChangeValue(() => {
    onDidType(answer());
    isValid();
  });
  if (hasStoredSecret && question.optional) {
    box.buttons = [
      { iconPath: new vscode.ThemeIcon("trash"), tooltip: "Remove the Stored Secret" },
    ];
  }
  return present(box, header, () => (isValid() ? answer() : undefined));
}

/** Shows the input. Its only button besides Back removes a secret, and so answers with no text. */
function present(
  input: vscode.QuickPick<Choice> | vscode.InputBox,
  { title, step }: Header,
  accept: () => string | undefined,
): Promise<Reply> {
  const { Back } = vscode.QuickInputButtons;
  input.title = plainText(title);
  input.step = step;
  if (step > 1) input.buttons = [Back, ...input.buttons];
  // People leave the window to fetch an address or a password.
  input.ignoreFocusOut = true;
  return new Promise<Reply>((resolve) => {
    input.onDidAccept(() => {
      const answer = accept();
      if (answer !== undefined) resolve(answer);
    });
    input.onDidTriggerButton((button) => resolve(button === Back ? BACK : ""));
    input.onDidHide(() => resolve(undefined));
    input.show();
  }).finally(() => input.dispose());
}

/** Asks in a dialog, and gives whether the user pressed the button. */
export async function confirm(question: string, detail: string, button: string): Promise<boolean> {
  const options = { modal: true, detail: plainText(detail) };
  return (await vscode.window.showWarningMessage(plainText(question), options, button)) === button;
}

/** Gives `undefined` if the user cancels. */
export function withCancellableProgress<T>(
  title: string,
  task: (signal: AbortSignal) => Promise<T>,
): Thenable<T | undefined> {
  const location = vscode.ProgressLocation.Notification;
  return vscode.window.withProgress(
    { location, title: plainText(title), cancellable: true },
    (_, token) =>
      new Promise<T | undefined>((resolve, reject) => {
        const cancelled = new AbortController();
        token.onCancellationRequested(() => {
          resolve(undefined);
          cancelled.abort();
        });
        task(cancelled.signal).then(resolve, reject);
      }),
  );
}
