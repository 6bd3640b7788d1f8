/** Redraws a tmux session's screen from its panes, where a second client would show the popup itself. */

import { type Size } from '../core/rect';
import { cursorTo } from '../screen/painter';
import { type Tmux } from './tmux';

const PANE = ['pane_id', 'pane_tty', 'pane_left', 'pane_top', 'pane_width', 'pane_height'] as const;
const STATUS = ['#{status}', '#{status-position}', '#{T:status-format[0]}'].join('\n');
const RESET = '\x1b[m';

/** The status line's text in inverse. Its styles are markup that only tmux draws. */
function statusLine(format: string, width: number): string {
  const [left = '', right = ''] = format
    .replace(/#\[[^\]]*list=(?:left|right)-marker[^\]]*\][^#]*/g, '')
    .split(/#\[[^\]]*align=right[^\]]*\]/)
    .map((part) => part.replace(/#\[[^\]]*\]|\p{Cc}/gu, ''));
  return `\x1b[7m${left.padEnd(width - right.length)}${right}${RESET}`;
}

/** The bytes that draw the session's current window, leaving out the pane on `ownTty`. */
export async function captureScreen(tmux: Tmux, screen: Size, ownTty: string): Promise<string> {
  const [listed, status] = await Promise.all([
    tmux.list(['list-panes', '-t', tmux.session], [...PANE, 'pane_active', 'window_zoomed_flag']),
    tmux.run(['display-message', '-p', '-t', tmux.session, STATUS]),
  ]);
  const [shown, position, format = ''] = status.split('\n');
  const offset = shown !== 'off' && position === 'top' ? 1 : 0;
  const others = listed.filter((pane) => pane.pane_tty !== ownTty);
  const zoomed = others.filter((pane) => pane.window_zoomed_flag === '1' && pane.pane_active === '1');
  const panes = zoomed.length > 0 ? zoomed : others;
  const drawn = panes.map(async (pane) => {
    const [left, top] = [Number(pane.pane_left), Number(pane.pane_top) + offset];
    const [width, height] = [Number(pane.pane_width), Number(pane.pane_height)];
    const lines = (await tmux.run(['capture-pane', '-p', '-e', '-N', '-t', pane.pane_id])).split(
      '\n',
      height,
    );
    const side = left > 0 ? lines.map((_, y) => `${cursorTo(left - 1, top + y)}│`) : [];
    const above = top > offset ? cursorTo(left, top - 1) + '─'.repeat(width) : '';
    return above + side.join('') + lines.map((line, y) => cursorTo(left, top + y) + line).join('') + RESET;
  });
  const bar =
    shown === 'off' ? '' : cursorTo(0, offset ? 0 : screen.height - 1) + statusLine(format, screen.width);
  return `\x1b[?7l${RESET}\x1b[2J${(await Promise.all(drawn)).join('')}${bar}`;
}
