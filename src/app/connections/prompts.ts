import * as vscode from "vscode";
import { plainText } from "../../core/text";
import { MASK } from "../../protocol/secret";
import type { Choice, Question } from "./question";

export const BACK = Symbol("back");

/** An answer, the Back button, or `undefined` for Escape. */
type Reply = string | typeof BACK | undefined;

export interface Frame {
  title: string;
  /** From 1. Every later step has a Back button. */
  step: number;
}

export function pick(frame: Frame, prompt: string, choices: Choice[], current?: string) {
  const picker = vscode.window.createQuickPick<Choice>();
  picker.placeholder = prompt;
  picker.items = choices.map((choice) => ({
    ...choice,
    detail: choice.detail && plainText(choice.detail),
  }));
  const active = picker.items.filter(({ value }) => value === current);
  if (active.length > 0) picker.activeItems = active;
  return present(picker, frame, () => picker.selectedItems[0]?.value);
}

export function enter(
  frame: Frame,
  question: Question,
  current: string | undefined,
  validate: (text: string) => string | undefined,
) {
  const box = vscode.window.createInputBox();
  const hint = current === MASK ? " (leave it as it is to keep it)" : "";
  box.prompt = question.prompt + (hint || (question.optional ? " (optional)" : ""));
  box.placeholder = question.example;
  box.password = question.secret ?? false;
  box.value = current ?? "";
  const check = () => (box.validationMessage = validate(box.value));
  box.onDidChangeValue(check);
  return present(box, frame, () => (check() ? undefined : box.value));
}

function present(
  input: vscode.QuickPick<Choice> | vscode.InputBox,
  { title, step }: Frame,
  accept: () => string | undefined,
): Promise<Reply> {
  input.title = plainText(title);
  input.step = step;
  input.buttons = step > 1 ? [vscode.QuickInputButtons.Back] : [];
  // People leave the window to fetch an address or a password.
  input.ignoreFocusOut = true;
  return new Promise<Reply>((resolve) => {
    input.onDidAccept(() => {
      const answer = accept();
      if (answer !== undefined) resolve(answer);
    });
    input.onDidTriggerButton(() => resolve(BACK));
    input.onDidHide(() => resolve(undefined));
    input.show();
  }).finally(() => input.dispose());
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
