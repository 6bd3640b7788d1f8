import { Emulator } from '../../src/emulator/emulator';
import { NO_FACTS } from '../../src/emulator/facts';
import { type Signal } from '../../src/emulator/signals';
import { textOf } from '../../src/history/lines';
import { cellText, type Row, widthOf } from '../../src/screen/row';

export function feed(bytes: string, width = 20, height = 4, scrollback = 100) {
  const [replies, signals] = [[] as string[], [] as Signal[]];
  const emulator = new Emulator({ width, height }, scrollback, {
    reply: (reply) => replies.push(typeof reply === 'string' ? reply : reply.answer(NO_FACTS)),
    signal: (signal) => signals.push(signal),
  });
  emulator.write(bytes);
  return { emulator, replies, signals };
}

export const lineOf = (row: Row) =>
  Array.from({ length: widthOf(row) }, (_, x) => cellText(row, x))
    .join('')
    .trimEnd();
export const screenOf = (emulator: Emulator) => emulator.frame().rows.map(lineOf);

export const historyOf = ({ lines }: Emulator) => textOf(lines, { from: 0, to: Infinity }).trimEnd();
