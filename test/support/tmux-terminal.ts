import { eastAsianWidth } from 'get-east-asian-width';
import { type Home } from '../../scripts/rig/home';
import { Screen } from './screen';

const MODES =
  'alternate_on mouse_any_flag mouse_sgr_flag cursor_flag keypad_cursor_flag keypad_flag wrap_flag origin_flag insert_flag scroll_region_upper scroll_region_lower cursor_x cursor_y';

function cellsOf(line: string) {
  const cells: string[] = [];
  for (const char of line) {
    if (/[\p{Mn}\u200d]/u.test(char)) cells[cells.findLastIndex(Boolean)] += char;
    else cells.push(...(eastAsianWidth(char.codePointAt(0)!) === 2 ? [char, ''] : [char]));
  }
  return cells;
}

/** A tmux pane playing the terminal: an emulator that has nothing in common with the product's. */
export class TmuxTerminal extends Screen {
  readonly tmux = this.home.tmux().run;

  /** What runs in it sees no sign of tmux. */
  static async start(home: Home, command = ['bash'], columns = 100, rows = 30) {
    const terminal = new TmuxTerminal(home);
    home.write('outer.conf', 'set -g status off\nset -g history-limit 50000\n');
    const variables = Object.entries(home.env).map(([name, value]) => `${name}=${value}`);
    const size = ['-x', `${columns}`, '-y', `${rows}`];
    await terminal.tmux('-f', 'outer.conf', 'new', '-d', ...size, 'env', '-i', ...variables, ...command);
    await terminal.see(/^\$/m);
    return terminal;
  }

  async send(keys: string | Buffer) {
    this.home.write('keys', keys);
    await this.tmux('load-buffer', this.home.path('keys'), ';', 'paste-buffer', '-r', '-d');
  }

  async grid() {
    return (await this.tmux('capture-pane', '-p')).split('\n').map(cellsOf);
  }

  /** The screen and its history, with colours, and every mode. */
  snapshot() {
    const format = MODES.replace(/\w+/g, '$&=#{$&}');
    return this.tmux('capture-pane', '-p', '-e', '-S', '-', ';', 'display', '-p', format);
  }
}
