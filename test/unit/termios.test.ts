/** Each change of a terminal's settings, on a real pty, beside the same change by stty. */

import { execFileSync } from 'node:child_process';
import { closeSync } from 'node:fs';
import { readSettings, writeSettings } from '../../src/system/libc';
import { isRaw, isReadByReadline, withoutProcessing, withRawInput, withUtf8 } from '../../src/system/termios';

jest.mock('../../src/system/addon', () => ({ loadAddon: () => jest.requireActual('koffi') }));

function settingsAfter(words: string, change?: typeof withUtf8) {
  const { master, slave, pty } = jest.requireActual('node-pty').native.open(80, 24);
  execFileSync('stty', ['-F', pty, ...words.split(' ')]);
  if (change) writeSettings(slave, change(readSettings(slave)));
  const settings = readSettings(slave);
  [master, slave].forEach((fd) => closeSync(fd));
  return settings;
}

const ODD = 'brkint inpck istrip ixany erase ^H min 3 time 2';
const RAW = '-brkint -inpck -istrip -icrnl -ixon -isig -icanon -echo -iexten min 1 time 0';

test.each([
  ['withRawInput', withRawInput, RAW],
  ['withoutProcessing', withoutProcessing, `${RAW} -ixany -opost`],
  ['withUtf8', withUtf8, 'iutf8'],
])('%s changes what it names, and nothing else', (_, change, words) => {
  expect(settingsAfter(ODD, change)).toEqual(settingsAfter(`${ODD} ${words}`));
});

test.each([
  ['icanon icrnl', false, false],
  ['icanon -icrnl', false, false],
  ['-icanon icrnl', true, false],
  ['-icanon -icrnl', true, true],
])('with %s, raw is %s and readline is %s', (words, raw, readline) => {
  const settings = settingsAfter(words);
  expect([isRaw(settings), isReadByReadline(settings)]).toEqual([raw, readline]);
});

test('a terminal that is gone is not raw', () => {
  expect([isRaw(undefined), isReadByReadline(undefined)]).toEqual([false, false]);
});
