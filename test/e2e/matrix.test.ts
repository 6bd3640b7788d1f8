/** The main job in real terminals, judged by their pixels. SCREENSHOTS=FOLDER keeps pictures of it. */

import { Desktop } from '../../scripts/rig/desktop';
import { type Home } from '../../scripts/rig/home';
import { asIterm, paint, png } from '../../scripts/rig/pictures';
import { eventually } from '../../scripts/rig/poll';
import { needing } from '../support/home-test';

const FONT = 'DejaVu Sans Mono';
/** With a bitmap font: xterm leaves a pixel behind where a smoothed glyph overhangs its cell. */
const xterm = (...more: string[]) => [
  'xterm',
  '-geometry',
  '100x30',
  '-b',
  '0',
  '-bw',
  '0',
  '-fn',
  '-misc-fixed-medium-r-normal--15-*-*-*-*-90-iso10646-1',
  ...more,
  '-e',
];
const DARK = ['-bg', 'black', '-fg', 'gray'];
/** Notes the real terminal's size, and then runs the rest of its arguments. */
const MEASURING = ['sh', '-c', 'sleep .5; stty size > ~/size; exec "$@"', 'sh'];

interface Entry {
  readonly programs: string[];
  readonly shell: string;
  /** Ends with the command that runs the shell. No cursor may blink. */
  command(home: Home): string[];
  readonly setUp?: string[];
}

const TERMINALS: Record<string, Entry> = {
  xterm: { programs: [], shell: 'bash', command: () => [...xterm('-ti', 'vt340'), ...MEASURING, 'bash'] },
  kitty: {
    programs: ['kitty'],
    shell: 'bash',
    command(home) {
      const size = 'remember_window_size no\ninitial_window_width 100c\ninitial_window_height 30c';
      home.write(
        '.config/kitty/kitty.conf',
        `${size}\nplacement_strategy top-left\ncursor_blink_interval 0\n`,
      );
      // kitty injects its shell integration only into a shell that it starts itself.
      home.write('.bashrc', home.read('.bashrc').replace(/stty size.*\n|$/, 'stty size > ~/size\n'));
      return ['kitty'];
    },
  },
  alacritty: {
    programs: ['alacritty'],
    shell: 'fish',
    command(home) {
      const size = ['-o', 'window.dimensions.columns=100', '-o', 'window.dimensions.lines=30'];
      home.env.WINIT_X11_SCALE_FACTOR = '1';
      // It sets HOME and SHELL by the account.
      return [
        'alacritty',
        ...size,
        '-e',
        'env',
        `HOME=${home.dir}`,
        `SHELL=${home.env.SHELL}`,
        ...MEASURING,
        'fish',
      ];
    },
  },
  urxvt: {
    programs: ['urxvt'],
    shell: 'zsh',
    command: () => [
      'urxvt',
      '-geometry',
      '100x30',
      '+sb',
      '-b',
      '0',
      '-w',
      '0',
      '-fn',
      `xft:${FONT}:size=11`,
      ...DARK,
      '-e',
      ...MEASURING,
      'zsh',
    ],
  },
  'sakura (VTE)': {
    programs: ['sakura'],
    shell: 'bash',
    command(home) {
      home.script('measured', 'sleep .5; stty size > ~/size; exec bash');
      return ['sakura', '-c', '100', '-r', '30', '-f', `${FONT} 11`, '-x', home.path('bin/measured')];
    },
  },
  'GNU screen': {
    programs: ['screen'],
    shell: 'bash',
    command(home) {
      home.env.SCREENDIR = home.path('screens');
      home.write('.screenrc', 'autodetach off\nterm screen-256color\n');
      return [...xterm(...DARK, '-tn', 'xterm-256color'), ...MEASURING, 'screen', '-q'];
    },
  },
  tmux: {
    programs: ['tmux'],
    shell: 'bash',
    setUp: ['tmux'],
    command(home) {
      const settings = 'set -g status-right ""\nset -g automatic-rename off\nset -g default-command bash\n';
      if (!home.has('.tmux.conf')) home.write('.tmux.conf', settings);
      return [
        ...xterm(...DARK, '-tn', 'xterm-256color'),
        ...MEASURING,
        'tmux',
        '-S',
        home.tmux().socket,
        'new',
        '-n',
        'main',
      ];
    },
  },
};

const isBorder = (red: number, green: number, blue: number) =>
  red > 110 && blue > 110 && green < Math.min(red, blue) - 90;

/** A colour of the 256, which every terminal here has. */
const ORANGE = [255, 135, 0];
const isOrange = (...color: number[]) => color.every((value, index) => Math.abs(value - ORANGE[index]) < 6);

const TYPED = "it's 100% <typed> & $read";
/** Each with what a program in an xterm reads for it. */
const KEYS = {
  Up: '\x1b[A',
  Home: '\x1b[H',
  End: '\x1b[F',
  F1: '\x1bOP',
  F5: '\x1b[15~',
  'shift+F5': '\x1b[15;2~',
  'ctrl+e': '\x05',
  Tab: '\t',
};

for (const [name, { programs, shell, command, setUp = [] }] of Object.entries(TERMINALS)) {
  needing(
    'Xvfb',
    'xdotool',
    'xclip',
    'xterm',
    shell,
    ...programs,
  )(`${name}, with ${shell}`, async (home) => {
    home.env.SHELL = `/bin/${shell}`;
    home.configure('shell = "bash"\n[window]\nborder_color = "#ff00ff"\n');
    home.script(
      'listing',
      String.raw`for n in 1 2 3 4 6; do printf '\033[3%dmline %s of what is underneath\033[m\n' $n $n; done`,
    );
    home.write(
      'picture',
      asIterm(png(paint(70, 4, () => ORANGE)), ';width=70;height=4;preserveAspectRatio=0'),
    );
    const desktop = await Desktop.start(home);
    const capture = async () => (await home.ftoggle('capture')).stdout;
    const seeWindow = (x: number, y: number, width: number, height: number) =>
      eventually(() => expect(desktop.boundsOf(isBorder)).toEqual({ x, y, width, height }));
    const padding = name === 'sakura (VTE)' ? 2 : 0;
    const seePicture = (x: number, y: number, width: number) =>
      eventually(() => expect(desktop.boundsOf(isOrange, padding)).toEqual({ x, y, width, height: 4 }));
    const photograph = async (moment: string) => {
      if (process.env.SCREENSHOTS)
        await desktop.photograph(`${process.env.SCREENSHOTS}/${name} ${moment}.png`);
    };
    const startAndList = async () => {
      await desktop.openTerminal(command(home));
      await desktop.still();
      home.write('host', '');
      await desktop.type('listing; echo "<$FTOGGLE_HOST>" > host\r');
      await eventually(() => expect(home.read('host')).not.toBe(''));
      return desktop.still();
    };

    // The prompt and the output are, to the pixel, those of a terminal that is not set up.
    const bare = await startAndList();
    await desktop.closeTerminal();
    expect((await home.ftoggle('setup', shell, ...setUp)).status).toBe(0);
    await startAndList();
    expect(desktop.differences(bare)).toBe(0);
    expect(home.read('host')).toMatch(name === 'tmux' ? '<>' : /<\d+>/);

    await desktop.press('F12');
    await seeWindow(10, 3, 80, 24);
    await desktop.type('clear; echo pick these words; cat picture; stty raw -echo; cat > got\r');
    await eventually(() => expect(home.has('got')).toBe(true));
    // A second show, while the program reads: none of the terminal's answers may reach it.
    await desktop.press('F12');
    await eventually(() => expect(desktop.differences(bare)).toBe(0));
    await desktop.press('F12');
    await seeWindow(10, 3, 80, 24);
    await seePicture(11, 5, 70);
    await desktop.type(TYPED);
    await desktop.press(...Object.keys(KEYS));
    const expected = TYPED + Object.values(KEYS).join('');
    await eventually(() => expect(home.read('got')).toBe(expected));

    await desktop.drag([50, 3], [54, 5]);
    await seeWindow(14, 5, 80, 24);
    await desktop.drag([93, 28], [73, 20]);
    await seeWindow(14, 5, 60, 16);
    await desktop.press('ctrl+Left', 'shift+Up');
    await seeWindow(12, 5, 60, 15);
    await seePicture(13, 7, 58);
    expect(await capture()).toBe('pick these words\n');
    await desktop.drag([18, 6], [22, 6]);
    for (const selection of ['clipboard', 'primary'])
      await eventually(async () =>
        expect((await home.run('xclip', ['-o', '-selection', selection])).stdout).toBe('these'),
      );
    await desktop.still();
    await photograph('shown');
    await desktop.press('shift+F11');
    if (name !== 'sakura (VTE)') await seeWindow(0, 0, 100, 30);

    await desktop.press('F12');
    await eventually(() => expect(desktop.differences(bare)).toBe(0));
    await photograph('hidden');
    expect(home.read('got')).toBe(expected);
  });
}
