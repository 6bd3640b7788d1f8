/** Output in the shapes that full-screen programs give it. Each fits 120 × 36, and so the window. */

import { pause } from '../../src/system/pause';
import { type Home } from '../rig/home';
import { seeded } from '../rig/random';
import { Wire } from '../rig/wire';
import { several } from './samples';

export interface Shape {
  readonly name: string;
  /** Latin1. */
  readonly bytes: string;
}

const [COLUMNS, ROWS] = [120, 36];
const ALTERNATE = '\x1b[?1049h';
const random = seeded(3);

function repeated(bytes: number, make: () => string): string {
  let text = '';
  while (text.length < bytes) text += make();
  return text;
}

const letter = (): string => String.fromCharCode(97 + random(26));
const rgb = (): string => several(3, () => random(256)).join(';');
const anyRow = (): string => `\x1b[${1 + random(ROWS)};1H`;

/** Short coloured runs at addressed places, with erases, line inserts and the cursor hidden meanwhile. */
function editorRedraw(): string {
  const run = (): string => `\x1b[38;5;${random(256)}m${'word'.repeat(1 + random(2))}\x1b(B\x1b[m `;
  const scroll = ['', '\x1b[1;30r\x1b[L\x1b[r', '\x1b[1;30r\x1b[M\x1b[r'][random(3)];
  const rows = several(1 + random(8), () => `${anyRow()}${several(6, run).join('')}\x1b[K`);
  return `\x1b[?2026h\x1b[?25l${scroll}${rows.join('')}\x1b[?25h\x1b[?2026l`;
}

function colouredScreen(): string {
  const cell = (): string => `\x1b[38;2;${rgb()};48;2;${rgb()}m${letter()}`;
  return `\x1b[H${several(ROWS, () => several(COLUMNS, cell).join('')).join('\r\n')}`;
}

function regions(): Shape[] {
  const margins = { 'the top': '1;30', 'the bottom': '2', 'half the screen': '10;27' };
  return Object.entries({ main: '', alternate: ALTERNATE }).flatMap(([screen, enter]) =>
    Object.entries(margins).map(([place, rows]) => ({
      name: `A region at ${place}, ${screen} screen`.replace('at half', 'of half'),
      bytes: `${enter}\x1b[${rows}r${'ok\n'.repeat(700_000)}`,
    })),
  );
}

/** What a program prints while `keys` are typed, one every 20 ms, without its start and its queries. */
async function recording(home: Home, command: string, keys: readonly string[]): Promise<string> {
  const wire = await Wire.start(home, ['bash'], COLUMNS, ROWS);
  await wire.until(`${command}\r`, ALTERNATE);
  await pause(1000);
  let recorded = '';
  wire.onData = (text) => (recorded += text);
  for (const key of keys) {
    wire.send(key);
    await pause(20);
  }
  await wire.quiet(50);
  await wire.session.close();
  return ALTERNATE + repeated(4e6, () => recorded);
}

export async function shapes(home: Home): Promise<Shape[]> {
  const statement = (): string =>
    `  int ${several(6, letter).join('')} = ${random(9999)}; /* a note */ puts("text");`;
  home.write('sample.c', several(5000, statement).join('\n'));
  const pick = (keys: string[]): string[] => several(200, () => keys[random(keys.length)]!);
  const vim = await recording(
    home,
    "vim -u DEFAULTS -c 'set number' sample.c",
    pick(['\x05', '\x19', '\x04', '\x06', 'j']),
  );
  const htop = await recording(home, 'htop -d 2', pick(['\x1bOA', '\x1bOB', 'P', 'M', 't']));
  const made = (name: string, make: () => string): Shape => ({
    name,
    bytes: ALTERNATE + repeated(4e6, make),
  });
  return [
    ...regions(),
    made("An editor's redraws", editorRedraw),
    made('Insert and delete line', () => `${anyRow()}\x1b[${1 + random(3)}${'LM'[random(2)]}some text`),
    made('A colour for every cell', colouredScreen),
    made('Cursor moves between letters', () => `\x1b[${1 + random(ROWS)};${1 + random(COLUMNS)}H${letter()}`),
    { name: 'A recording of vim', bytes: vim },
    { name: 'A recording of htop', bytes: htop },
  ];
}
