/** Keeps users' text as text in the code that ftoggle writes for other programs. */

const isPlain = (text: string): boolean => /^[\w/.,:+-]+$/.test(text);

/** For sh, bash and zsh. Quotes are never adjacent, which zsh's RC_QUOTES would read differently. */
export function shellQuote(text: string): string {
  if (isPlain(text)) return text;
  return (
    text
      .split("'")
      .map((part) => part && `'${part}'`)
      .join("\\'") || "''"
  );
}

export function fishQuote(text: string): string {
  return isPlain(text) ? text : `'${text.replace(/[\\']/g, '\\$&')}'`;
}

/** For tmux's command parser. The result also survives format expansion and a layer of single quotes. */
export function tmuxQuote(text: string): string {
  if (isPlain(text)) return text;
  const octal = (char: string): string => `\\${char.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return `"${text.replace(/["\\$]/g, '\\$&').replace(/[\x00-\x1f\x7f#~%']/g, octal)}"`;
}

/** An sh script whose every line is a whole command, without its comments. */
export function oneLine(script: string): string {
  const lines = script.split('\n').filter((line) => line !== '' && !line.startsWith('#'));
  return lines.join('; ');
}
