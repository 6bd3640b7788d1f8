import leven from 'leven';

/** A mistake the user can mend. Its message is one line that names the cause. */
export class UserError extends Error {
  override readonly name = 'UserError';

  /** Makes `instanceof` go by name, because each part of the build has its own copy of this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return (value as Error | undefined)?.name === 'UserError';
  }
}

export const NO_ANSWER = 'the server does not answer; is it stopped?';

export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** The cause in words, without the code and system call that Node puts around it. */
export function describe(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^(?:\w+ )?E[A-Z\d]+: ([a-z ]+[a-z])/.exec(message)?.[1] ?? message;
}

/** Quotes a user's text for a message: on one line, short, and with no control characters. */
export function quoted(text: string): string {
  const short = text.length > 200 ? `${text.slice(0, 200)}...` : text;
  return `'${printable(short)}'`;
}

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** The candidate that `word` is most likely a slip for. */
export function closest(word: string, candidates: readonly string[]): string | undefined {
  const typed = word.toLowerCase().slice(0, 64);
  const [best] = candidates
    .map((candidate) => ({ candidate, distance: leven(typed, candidate) }))
    .filter(({ candidate, distance }) => distance <= Math.max(2, candidate.length / 3))
    .sort((a, b) => a.distance - b.distance);
  return best?.candidate;
}

/** The end of a message about a word that is none of `candidates`. */
export function suggestion(word: string, candidates: readonly string[]): string {
  const best = closest(word, candidates);
  return best === undefined ? `use one of: ${candidates.join(', ')}` : `did you mean '${best}'?`;
}
