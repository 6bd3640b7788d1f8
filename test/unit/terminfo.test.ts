/** Each output capability of the window's TERM works, or docs/terminal.md says that it does not. */

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/rig/home';
import { TERM } from '../../src/emulator/queries';
import { Bg, Color, Fg, WORDS } from '../../src/screen/row';
import { feed, historyOf, screenOf } from '../support/emulator';

/** Puts each `{capability arguments}` in its own bytes. */
const expand = (script: string) =>
  script.replace(/\{(.+?)\}/g, (_, call) =>
    execFileSync('tput', ['-x', '-T', TERM, ...call.split(' ')]).toString(),
  );

/** Played from the `5` of a screen that reads 123|456|789. */
const play = (script: string) => feed(`123\r\n456\r\n789\x1b[2;2H${expand(script)}`, 10, 3);
const blue = Color.Basic | 4;

const SCREENS = {
  '{cr}a{cub1}b{cuf1}c{cuu1}d{cud1}e': '123d|b5c e|789',
  '{cub 1}a{cuf 2}b{cuu 1}c{cud 2}d': '123 c|a56b|789  d',
  '{home}a{cup 2 4}b{hpa 8}c{vpa 0}d': 'a23      d|456|789 b   c',
  '{sc}{home}{rc}a{nel}b': '123|4a6|b89',
  '{ht}a{cbt}{cbt}b': '123|b56     a|789',
  '{tbc}{hpa 4}{hts}{cr}{ht}a': '123|456 a|789',
  '{clear}a': 'a||',
  '{ed}': '123|4|',
  '{el}': '123|4|789',
  '{el1}': '123|  6|789',
  '{ech 1}': '123|4 6|789',
  '{dch1}{cuu1}{dch 2}': '1|46|789',
  '{ich 2}': '123|4  56|789',
  '{smir}a{rmir}b': '123|4ab6|789',
  '{il1}': '123||456',
  '{il 2}': '123||',
  '{dl1}': '123|789|',
  '{dl 2}': '123||',
  '{ind}{ind}': '456|789|',
  '{indn 2}': '789||',
  '{ri}{ri}': '|123|456',
  '{rin 2}': '||123',
  '{csr 0 1}{indn 1}': '456||789',
  '{rep 97 3}': '123|4aaa|789',
  '{smacs}lqk{rmacs}q': '123|4┌─┐q|789',
  '{rmam}abcdefghijk{smam}{cr}ABCDEFGHIJK': '123|ABCDEFGHIJ|K89',
  '{smcup}a{rmcup}b': '123|4b6|789',
  '{smir}{is2}a': '123|4a6|789',
  '{smir}{rs2}a': '123|4a6|789',
  '{rs1}a': 'a||',
};

const PENS = {
  '{bold}{blink}{invis}{rev}{smul}': [Fg.Bold | Fg.Blink | Fg.Invisible | Fg.Inverse | Fg.Underline, 0],
  '{dim}{sitm}{smso}{smxx}': [Fg.Inverse | Fg.Strikethrough, Bg.Dim | Bg.Italic],
  '{sitm}{ritm}{smso}{rmso}{smul}{rmul}{smxx}{rmxx}': [0, 0],
  '{setaf 200}{setab 4}': [Color.Indexed | 200, blue],
  '{setaf 9}{setab 4}{op}': [0, 0],
  '{sgr 1 0 0 0 0 1 0 0 0}': [Fg.Inverse | Fg.Bold, 0],
  '{bold}{sgr0}': [0, 0],
  '{initc 4 1000 0 0}{setaf 4}': [Color.Rgb | 0xff0000, 0],
  '{initc 4 1000 0 0}{oc}{setaf 4}': [blue, 0],
};

const MODES = {
  '{civis}': { cursorVisible: false },
  '{civis}{cnorm}': { cursorVisible: true },
  '{smkx}': { cursorKeys: true, keypad: true },
  '{smkx}{rmkx}': { cursorKeys: false, keypad: false },
  '{BE}{XM 1}': { paste: true, mouse: 1000, mouseEncoding: 1006 },
  '{BE}{BD}': { paste: false },
  '{Ss 5}{Cs red}': { cursorShape: 5, cursorColor: 'red' },
  '{Se}{Cs red}{Cr}': { cursorShape: 2, cursorColor: '' },
};

const OTHERS = '{u7}{u9}{bel}{Ms c aGk=}{indn 1}{E3}';
/** Flags that the cases above show, `flash`, which is mode 5, and the forms of what a program is sent. */
const IMPLIED =
  /^(k.*|OTbs|am|bce|ccc|mir|msgr|npc|xenl|AX|XT|XF|acsc|flash|u6|u8|PS|PE|xm|fd|fe|RV|rv|XR|xr)$/;

test.each(Object.entries(SCREENS))('%s', (script, expected) => {
  expect(screenOf(play(script).emulator).join('|')).toBe(expected);
});

test.each(Object.entries(PENS))('%s', (script, expected) => {
  const { emulator } = play(`${script}{home}a`);
  const [{ cells }] = emulator.palette.apply(emulator.frame().rows);
  expect([cells[1] | 0, cells[2] & ~Bg.Extended]).toEqual(expected.map((word) => word | 0));
});

test.each(Object.entries(MODES))('%s', (script, expected) => {
  expect(play(script).emulator.modes).toMatchObject(expected);
});

test(OTHERS, () => {
  const { emulator, replies, signals } = play(OTHERS);
  expect(replies).toEqual(['\x1b[2;2R', expect.stringMatching(/^\x1b\[\?[\d;]+c$/)]);
  expect(signals).toEqual([{ kind: 'bell' }, { kind: 'copy', target: 'c', base64: 'aGk=' }]);
  expect(historyOf(emulator)).toBe('456\n789');
});

test.each([
  'clear',
  'ed',
  'el',
  'el1',
  'ech 1',
  'ich 1',
  'dch 1',
  'il 1',
  'dl 1',
  'indn 1',
  'rin 1',
  'ind}{ind',
  'ri}{ri',
])('bce: {%s} fills with the background', (call) => {
  const { rows } = play(`{setab 4}{${call}}`).emulator.frame();
  expect(rows.some(({ cells }) => cells.some((word, at) => at % WORDS === 2 && word === blue))).toBe(true);
});

test('no capability is left out', () => {
  const entry = execFileSync('infocmp', ['-x', '-1', TERM], { encoding: 'utf8' });
  const names = [...entry.matchAll(/^\t(\w+)[=,]/gm)].map(([, name]) => name);
  const tried = [OTHERS, ...Object.keys({ ...SCREENS, ...PENS, ...MODES })].join('');
  const unsupported = readFileSync(join(ROOT, 'docs/terminal.md'), 'utf8').split('## Not supported')[1];
  const isKnown = (name: string) =>
    IMPLIED.test(name) || new RegExp(`\\{${name}[ }]`).test(tried) || unsupported.includes(`\`${name}\``);
  expect(names.filter((name) => !isKnown(name))).toEqual([]);
});
