import { type Chrome, renderChrome } from '../../src/chrome/chrome';
import { cellText, widthOf } from '../../src/screen/row';

const NARROW: Chrome = {
  size: { width: 16, height: 3 },
  border: 'rounded',
  color: 0,
  focused: true,
  title: 'a title too long',
  badge: '',
  prompt: 'search: the last word',
  notice: undefined,
  hints: [],
  help: undefined,
};

test('a long title keeps its start, and a long prompt its end, where the cursor is', () => {
  const { rows, cursor } = renderChrome(NARROW);
  const text = rows.map((row) => Array.from({ length: widthOf(row) }, (_, x) => cellText(row, x)).join(''));
  expect(text).toEqual(['╭─ a title .. ─╮', '│              │', '╰─ ..ast word ─╯']);
  expect(cursor).toEqual({ x: 13, y: 2 });
});
