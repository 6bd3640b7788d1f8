/** Redraws a tmux window from its panes, where a popup is a pane and a second client would show it too. */

import { cursorTo } from '../screen/painter';
import { type Tmux } from './tmux';

const PANE = ['pane_id', 'pane_tty', 'pane_left', 'pane_top', 'pane_width', 'pane_height'] as const;
const RESET = '\x1b[m';

/** The bytes that draw the session's current window, leaving out the pane on `ownTty`. The status line is outside it. */
export async function captureScreen(tmux: Tmux, ownTty: string): Promise<string> {
  const listed = await tmux.list(
    ['list-panes', '-t', tmux.session],
    [...PANE, 'pane_active', 'window_zoomed_flag'],
  );
  const others = listed.filter((pane) => pane.pane_tty !== ownTty);
  const zoomed = others.filter((pane) => pane.window_zoomed_flag === '1' && pane.pane_active === '1');
  const panes = zoomed.length > 0 ? zoomed : others;
  const drawn = panes.map(async (pane) => {
    const [left, top] = [Number(pane.pane_left), Number(pane.pane_top)];
    const [width, height] = [Number(pane.pane_width), Number(pane.pane_height)];
    const lines = (await tmux.run(['capture-pane', '-p', '-e', '-N', '-t', pane.pane_id])).split(
      '\n',
      height,
    );
    const side = left > 0 ? lines.map((_, y) => `${cursorTo(left - 1, top + y)}│`) : [];
    const above = top > 0 ? cursorTo(left, top - 1) + '─'.repeat(width) : '';
    return above + side.join('') + lines.map((line, y) => cursorTo(left, top + y) + line).join('') + RESET;
  });
  return `\x1b[?7l${RESET}\x1b[2J${(await Promise.all(drawn)).join('')}`;
}
