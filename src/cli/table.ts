/** Aligned columns. A cell that is a list takes a line for each entry. */
export function formatTable(heading: string[], rows: (string | string[])[][]): string {
  const lines = [heading, ...rows].flatMap((row) => {
    const cells = row.map((cell) => [cell].flat());
    const height = Math.max(...cells.map((cell) => cell.length));
    // Some of the text is a server's, and must not steer the terminal.
    return Array.from({ length: height }, (_, at) =>
      cells.map((cell) => (cell[at] ?? "").replace(/\p{Cc}+/gu, " ")),
    );
  });
  const widths = heading.map((_, at) => Math.max(...lines.map((line) => line[at]?.length ?? 0)));
  return lines
    .map((line) =>
      line
        .map((cell, at) => cell.padEnd(widths[at] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}
