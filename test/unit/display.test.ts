/** The restore bytes give a terminal back wherever the server's output was cut off. */

import { Terminal as Xterm } from '@xterm/headless';
import { Emulator } from '../../src/emulator/emulator';
import { EVERYTHING } from '../../src/screen/abilities';
import { DEFAULT_MODES } from '../../src/screen/modes';
import { Display } from '../../src/server/view/display';

const SIZE = { width: 20, height: 2 };
const WANTED = {
  ...DEFAULT_MODES,
  autowrap: false,
  mouse: 1002,
  mouseEncoding: 1006,
  paste: true,
  keypad: true,
};

/** What a first frame writes to the terminal, and the restore bytes that the lender had before that. */
function firstFrame(switchesScreens: boolean) {
  let [drawn, restore] = ['', ''];
  const terminal = { write: (bytes: string) => (drawn += bytes) };
  const client = {
    send({ bytes }: { bytes: string }) {
      if (drawn === '') restore = bytes;
    },
  };
  const host = {
    traits: { abilities: EVERYTHING, switchesScreens, repaints: false, prepare: '', passesNotices: true },
    lending: { terminal, client, offer: { modes: DEFAULT_MODES } },
  };
  const settings = { terminal: { colors: 'auto' } };
  const display = new Display(host as never, settings as never, { before: '', after: '' }, ['f12']);
  const program = new Emulator(SIZE, 0);
  program.write('\x1b[1;31;44mred\x1b]8;;http://a\x07link\r\n\x1b[4:3mcurly');
  display.draw(program.frame(), WANTED);
  return { drawn, restore };
}

function stateAfter(bytes: string) {
  const xterm = new Xterm({ cols: SIZE.width, rows: SIZE.height, allowProposedApi: true, logLevel: 'off' });
  const { _inputHandler: handler, coreService } = xterm['_core'];
  handler.parse(bytes);
  const { fg, bg, extended } = handler.getAttrData();
  const { type } = xterm.buffer.active;
  return { ...xterm.modes, type, pen: [fg, bg], link: extended.urlId, hidden: coreService.isCursorHidden };
}

test.each([true, false])('cut off at any byte, switching screens: %s', (switchesScreens) => {
  const { drawn, restore } = firstFrame(switchesScreens);
  const untouched = stateAfter('');
  const midFrame = stateAfter(drawn.slice(0, drawn.indexOf('link')));
  expect(midFrame).toMatchObject({ synchronizedOutputMode: true, pen: expect.not.arrayContaining([0]) });
  for (let cut = 0; cut <= drawn.length; cut++)
    expect({ cut, ...stateAfter(drawn.slice(0, cut) + restore) }).toEqual({ cut, ...untouched });
});
