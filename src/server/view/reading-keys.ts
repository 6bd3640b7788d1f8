/** What keys do during a search and in copy mode, when the program gets none. */

import { MAX_TITLE_LENGTH } from '../../constants';
import { type Viewport } from '../../history/viewport';
import { copyCommandFor } from '../../input/copy-keys';
import { type Keystroke } from '../../input/keys';

/** Returns false for a key that is not one of the search's own. */
function searchKey(viewport: Viewport, query: string, name: string | undefined): boolean {
  if (name === 'escape' || name === 'ctrl+c') viewport.endSearch();
  else if (name === 'enter' || name === 'up') viewport.nextMatch(-1);
  else if (name === 'down') viewport.nextMatch(1);
  else if (name === 'tab') viewport.startCopying();
  else if (name === 'backspace' || name === 'ctrl+h') viewport.searchFor(query.replace(/.$/u, ''));
  else if (name === 'ctrl+u') viewport.searchFor('');
  else return false;
  return true;
}

/** Returns the text to copy, if that is what the key does. */
function copyKey(viewport: Viewport, key: string): string | undefined {
  const command = copyCommandFor(key);
  if (!command) return undefined;
  switch (command.kind) {
    case 'copy':
      return viewport.finishCopying();
    case 'leave':
      viewport.reset();
      break;
    case 'search':
      viewport.searchFor('');
      break;
    case 'older-match':
    case 'newer-match':
      viewport.repeatSearch(command.kind === 'older-match' ? -1 : 1);
      break;
    default:
      viewport.updateCopying(command);
  }
  return undefined;
}

/** Takes a key, or else text that was typed or pasted. Returns any text to copy. */
export function readingInput(
  viewport: Viewport,
  key: Keystroke | undefined,
  typed: string,
  isPaste: boolean,
): string | undefined {
  const characters = [...(key?.text ?? typed).replace(/\p{Cc}/gu, '')];
  if (viewport.search && searchKey(viewport, viewport.search.query, key?.name)) return undefined;
  if (key && characters.length === 0) return viewport.search ? undefined : copyKey(viewport, key.name);
  // Keys typed quickly come as one text, and one of them may start a search or end the mode.
  for (const [index, character] of characters.entries()) {
    const { search } = viewport;
    if (search)
      viewport.searchFor((search.query + characters.slice(index).join('')).slice(0, MAX_TITLE_LENGTH));
    if (search || isPaste || !viewport.copying) break;
    const copied = copyKey(viewport, character);
    if (copied !== undefined) return copied;
  }
  return undefined;
}
