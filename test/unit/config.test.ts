import { configPath, decodeText, loadConfig } from '../../src/config/file';
import { parseConfig } from '../../src/config/parse';
import { UserError } from '../../src/errors';
import { LineSplitter } from '../../src/protocol/framing';
import { Color } from '../../src/screen/row';
import { checkVersion } from '../../src/tmux/tmux';
import { homeTest } from '../support/home-test';

const CLEAN = '# café\n[window]\nwidth = 60\ntitle = "né"\n\n[keys]\ntoggle = "ctrl+g"\n';
const read = (bytes: Buffer) => parseConfig(decodeText(bytes), 'config.toml');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${CLEAN}`)],
  ['CRLF', Buffer.from(CLEAN.replaceAll('\n', '\r\n'))],
  ['UTF-16LE', utf16(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`)],
  ['UTF-16BE', utf16(`\ufeff${CLEAN}`).swap16()],
  ['UTF-16 with no mark', utf16(CLEAN)],
  ['another spelling of the key', Buffer.from(CLEAN.replace('ctrl+g', 'C-g'))],
])('a file with %s reads as the clean one', (_, bytes) => {
  const { settings, problems } = read(bytes);
  expect(problems).toEqual([]);
  expect(settings).toEqual(read(Buffer.from(CLEAN)).settings);
  expect([settings.window.title, settings.keys.toggle]).toEqual(['né', ['ctrl+g']]);
});

test.each([
  ['[window]\n\nwidht = 50', "config.toml:3: window.widht: unknown setting; did you mean 'width'?"],
  ['[windw]\nwidth = 50', "config.toml:1: windw: unknown table; did you mean 'window'?"],
  ['width = 50', 'config.toml:1: width: belongs under [window]'],
  [
    '[window]\nposition = "top-lfet"',
    "config.toml:2: window.position: 'top-lfet' is not a position; did you mean 'top-left'?",
  ],
  [
    '\nwindow = { height = 2 }',
    "config.toml:2: window.height: '2' is not a height; use 5 to 500 cells, or 1% to 100%",
  ],
  ['[window]\nwidth = "101%"', "config.toml:2: window.width: '101%' is not a width"],
  ['[window]\nwidth = "0%"', "config.toml:2: window.width: '0%' is not a width"],
  ['[window]\nhints = "no"', "config.toml:2: window.hints: 'no' is not a switch"],
  ['scrollback = 1000000', "config.toml:1: scrollback: '1000000' is not a number of lines; use 0 to 100000"],
  ['[keys]\npin = "f2"\nlock = "F2"', "config.toml:3: keys.lock: 'f2' is already the key for pin"],
  ['[window]\nwidth = 80%', `did you mean 'width = "80%"'?`],
])('%j is explained', (source, message) => {
  expect(parseConfig(source, 'config.toml').problems).toEqual([expect.stringContaining(message)]);
});

test.each([
  ['border_color = "Bright Red"', { border_color: Color.Basic | 9 }],
  ['border_color = 255', { border_color: Color.Indexed | 255 }],
  ['border_color = "default"', { border_color: Color.Default }],
  ['position = "centre"', { position: 'center' }],
  ['width = "100%"', { width: { unit: 'percent', value: 100 } }],
  ['height = 5', { height: { unit: 'cells', value: 5 } }],
])('%s is understood', (line, window) => {
  expect(parseConfig(`[window]\n${line}`, 'config.toml')).toMatchObject({
    problems: [],
    settings: { window },
  });
});

test('XDG_CONFIG_HOME counts only if it is absolute', () => {
  expect(['/etc', 'etc', ''].map((XDG_CONFIG_HOME) => configPath({ HOME: '/me', XDG_CONFIG_HOME }))).toEqual(
    ['/etc', '/me/.config', '/me/.config'].map((folder) => `${folder}/ftoggle/config.toml`),
  );
});

homeTest('a byte that is not UTF-8 is reported in a value, and let be in a comment', async (home) => {
  home.configure(Buffer.from(CLEAN, 'latin1'));
  expect(loadConfig(home.env).problems).toEqual([expect.stringContaining(':4: this line is not UTF-8')]);
});

test('a mistake costs only its own setting', () => {
  const { settings, problems } = parseConfig(
    '[window]\nwidth = 80%\nborder = "dotted"\nheight = 12',
    'config.toml',
  );
  expect(problems).toHaveLength(2);
  expect(settings.window).toMatchObject({ border: 'rounded', height: { unit: 'cells', value: 12 } });
});

test('"none" frees a key, and a key given to one action leaves the one that had it', () => {
  const { keys } = parseConfig('[keys]\nmove_left = "none"\nhelp = "Shift-F12"', 'config.toml').settings;
  expect(keys).toMatchObject({ move_left: [], help: ['shift+f12'], lock: [] });
});

test('a socket message past the limit is refused before it ends', () => {
  expect(new LineSplitter().push(Buffer.alloc(4 * 2 ** 20 + 1, 'x'))).toEqual([expect.any(UserError)]);
});

test('tmux before 3.3 is refused', () => {
  for (const version of ['2.9a', '3.2a'])
    expect(() => checkVersion(`tmux ${version}`)).toThrow('3.3 or later');
  for (const version of ['3.3a', '3.10', 'next-3.8', 'master'])
    expect(() => checkVersion(`tmux ${version}`)).not.toThrow();
});
