/** The result, and nothing else, so that it can be piped. */
export const print = (text: string): void => void process.stdout.write(`${text}\n`);

/** Words for the person at the terminal. */
export const tell = (text: string): void => void process.stderr.write(`${text}\n`);

export const printJson = (value: unknown): void => print(JSON.stringify(value, null, 2));

/** Says what was done: in words, or with `--json` as data. */
export const report = ({ json }: { json?: boolean }, value: unknown, words: string): void =>
  json ? printJson(value) : print(words);

export function printRows<Row extends object>(
  rows: Row[],
  { json, columns, empty }: { json: boolean | undefined; columns: (keyof Row & string)[]; empty: string },
): void {
  if (json) printJson(rows);
  else if (rows.length === 0) tell(empty);
  else
    printTable([
      columns.map((name) => name.replace(/[A-Z]/g, ' $&').toUpperCase()),
      ...rows.map((row) => columns.map((name) => String(row[name] ?? ''))),
    ]);
}

function printTable(lines: string[][]): void {
  const widths: number[] = [];
  for (const cells of lines) {
    cells.forEach((cell, column) => {
      widths[column] = Math.max(widths[column] ?? 0, cell.length);
    });
  }
  print(
    lines
      .map((cells) =>
        cells
          .map((cell, column) => cell.padEnd(widths[column] ?? 0))
          .join('  ')
          .trimEnd(),
      )
      .join('\n'),
  );
}
