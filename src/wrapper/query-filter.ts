/** Takes the queries out of a program's held output. Strings here are latin1. */

const QUERIES = [
  // Device attributes, DECID, XTVERSION, the answerback message, terminal parameters.
  String.raw`\x1b\[[>=]?0?c|\x1bZ|\x1b\[>0?q|\x05|\x1b\[[01]?x`,
  // Status and cursor reports, DECRQM, keyboard modes, graphics limits, window reports, checksums.
  String.raw`\x1b\[(?:\??[\d;]+(?:n|\$p)|\?\d*[um]|\?[\d;]+S|(?:1[1345689]|2[01])(?:;\d+)?t|[\d;]*(?:\*y|\$w))`,
  // DECRQSS, XTGETTCAP, kitty graphics. Here and below, a look ahead finds the string's end first: without one,
  // an unended string would be searched for it again from each `a=q` or `?`.
  String.raw`\x1b(?=[P_][^\x1b]*\x1b\\)(?:P[$+]q|_G(?:[^;\x1b]*,)?a=q)[^\x1b]*\x1b\\`,
  // Colours and the clipboard.
  String.raw`\x1b\](?:[45]|1\d|52);(?=[^\x07\x1b]*(?:\x07|\x1b\\))(?:[^\x07\x1b]*;)?\?[^\x07\x1b]*(?:\x07|\x1b\\)`,
];
const QUERY = new RegExp(QUERIES.join('|'), 'g');

/** Drops queries, which the shadow has answered already. The terminal would answer them again, and late. */
export function withoutQueries(output: string): string {
  return output.replace(QUERY, '');
}
