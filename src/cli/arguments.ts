import { type Command, CommanderError } from "commander";
import * as v from "valibot";
import { messageOf } from "../core/log";

/** A failure that the user can fix. It is printed with no stack. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly exitCode = 1,
  ) {
    super(message);
  }
}

export const BAD_USAGE = 2;

/** An option's parser. Commander's own error would print the value, which may be a secret. */
export function valid<T>(option: string, schema: v.GenericSchema<string, T>): (text: string) => T {
  return (text) => {
    const result = v.safeParse(schema, text);
    if (!result.success) throw new Refusal(`${option} ${result.issues[0].message}.`, BAD_USAGE);
    return result.output;
  };
}

export function integerUpTo(limit: number) {
  const message = `must be an integer from 0 to ${limit}`;
  return v.pipe(v.string(), v.digits(message), v.transform(Number), v.maxValue(limit, message));
}

/** Exits with 1 for a failure, and 2 for bad usage. */
export function runProgram(program: Command): void {
  program.parseAsync().catch((error: unknown) => {
    // Commander has printed its own message already.
    if (error instanceof CommanderError) process.exit(error.exitCode && BAD_USAGE);
    console.error(messageOf(error));
    process.exit(error instanceof Refusal ? error.exitCode : 1);
  });
}
