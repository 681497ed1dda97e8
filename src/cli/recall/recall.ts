// The commands `disable` and `enable`.
import { BAD_USAGE, Refusal } from "../arguments";
import { hasUpperBound } from "../flag-file/plain/ranges";
import { type DisableEntry, parsePlainSections } from "../flag-file/plain/schema";
import type { FlagFile } from "../flag-file/read";
import { addEntry, setField } from "../flag-file/yaml/edit";
import { disabledAmong } from "../forecast/kills";
import { formatRows } from "../forecast/report";
import type { PublishOptions } from "../publish/publish";
import { editAndPublish } from "./edit-and-publish";

export interface RecallOptions extends PublishOptions {
  when?: Record<string, string | string[]>;
  message?: string;
  goBackTo?: string;
  fixedIn?: string;
}

/** Adds a `disable` entry, or changes the one that has these versions and this `when`. */
export async function disable(folder: string, versions: string, options: RecallOptions) {
  const { when, message, goBackTo, fixedIn } = options;
  const details = withoutUndefined({ message, goBackTo, fixedIn });
  const fields = withoutUndefined({ versions: versions.trim(), when, ...details });
  const wanted = parseEntry(fields);
  if (!hasUpperBound(wanted.versions)) {
    throw new Refusal(
      `"${wanted.versions.text}" has no upper bound, so it would disable the fix too. End the range, as in ">=1.4.0 <1.4.3".`,
    );
  }

  await editAndPublish(folder, options, {
    edit(text, [at]) {
      if (at === undefined) return addEntry(text, "disable", fields);
      // The command means "from now on", so whatever would hold the entry back goes.
      const changes = { ...details, lifted: undefined, from: undefined, until: undefined };
      let edited = text;
      for (const [field, value] of Object.entries(changes)) {
        edited = setField(edited, ["disable", at], field, value);
      }
      return edited;
    },
    wanted,
    isDone: ({ lifted, from, until }) => !lifted && !from && !until,
    says: "disables",
  });
}

/** Marks that entry as lifted. It fails afterwards if anything else disables those versions. */
export async function enable(folder: string, versions: string, options: RecallOptions) {
  const wanted = parseEntry(withoutUndefined({ versions, when: options.when }));
  const stillDisabled = (file: FlagFile) =>
    formatRows(disabledAmong(wanted, file, Date.now()), {
      versions: "VERSIONS",
      after: "ARE",
      where: "WHERE",
      entry: "BECAUSE OF",
    });

  const file = await editAndPublish(folder, options, {
    edit(text, positions, original) {
      if (positions.length === 0) throw noSuchEntry(wanted, original && stillDisabled(original));
      let edited = text;
      for (const at of positions) edited = setField(edited, ["disable", at], "lifted", true);
      return edited;
    },
    wanted,
    isDone: ({ lifted }) => lifted === true,
    says: "lifts the kill of",
  });

  const remaining = stillDisabled(file);
  if (remaining) throw new Refusal(`Something else in the flag file still disables:\n${remaining}`);
}

function noSuchEntry({ versions, when }: DisableEntry, disabled: string | undefined): Refusal {
  const what = `No disable entry has the versions ${versions.text} and ${when ? "that" : "no"} --when.`;
  return new Refusal(
    disabled
      ? `${what} Give those of the entry that disables them, or edit it:\n${disabled}`
      : `${what} If the published file disables them, your flag file is out of date: pull first.`,
  );
}

function withoutUndefined(fields: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

/** The arguments are held to the same rules as an entry in the file. */
function parseEntry(fields: Record<string, unknown>): DisableEntry {
  const { plain, mistakes } = parsePlainSections({ disable: [fields] });
  const [entry] = plain?.disable ?? [];
  if (entry) return entry;
  throw new Refusal(
    mistakes.map(({ message }) => message.replace("disable: ", "")).join("\n"),
    BAD_USAGE,
  );
}
