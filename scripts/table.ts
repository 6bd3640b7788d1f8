export type TableRow = readonly (string | number)[];

/** Prints a Markdown table, ready for docs/. */
export function printTable(header: TableRow, rows: readonly TableRow[]): void {
  const widths = header.map((_, column) =>
    Math.max(...[header, ...rows].map((row) => String(row[column]).length)),
  );
  const line = (row: TableRow): string =>
    `| ${row.map((cell, column) => String(cell).padEnd(widths[column]!)).join(' | ')} |`;
  console.log(`${[header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n')}\n`);
}
