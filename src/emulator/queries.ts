/** Answers a program's queries. xterm.js is left the few that it gets right. */

import { type Terminal } from '@xterm/headless';
import { version } from '../../package.json';
import { EVERYTHING } from '../screen/abilities';
import { privateMode, SWITCHES } from '../screen/modes';
import { PLAIN, sgr } from '../screen/sgr';
import { CLIPBOARD, colorOf, type Facts, NO_FACTS, type Reply, themeReport } from './facts';
import { type Internals } from './internals/internals';
import { ALTERNATE_SCROLL, type ModeTracker, numbers } from './mode-tracker';
import { type Palette } from './palette';

export const TERM = 'xterm-256color';

/** A VT220 with ANSI colour (22) and OSC 52 (52). */
const PRIMARY_ATTRIBUTES = '\x1b[?62;22;52c';
const WITH_SIXEL = '\x1b[?62;4;22;52c';
const SIXEL_COLORS = 256;
/** vim takes 277 and up to mean SGR mouse reports. */
const SECONDARY_ATTRIBUTES = '\x1b[>1;277;0c';

/** Terminfo capabilities beyond, or defining, TERM. An empty value is a boolean. */
const CAPABILITIES = new Map([
  ['TN', TERM],
  ['name', TERM],
  ['Co', '256'],
  ['colors', '256'],
  ['RGB', '8'],
  ['Tc', ''],
  ['Su', ''],
  ['setrgbf', '\x1b[38;2;%p1%d;%p2%d;%p3%dm'],
  ['setrgbb', '\x1b[48;2;%p1%d;%p2%d;%p3%dm'],
  ['Smulx', '\x1b[4:%p1%dm'],
  ['Setulc', '\x1b[58:2::%p1%{65536}%/%d:%p1%{256}%/%{255}%&%d:%p1%{255}%&%dm'],
  ['Ms', '\x1b]52;%p1%s;%p2%s\x07'],
  ['Ss', '\x1b[%p1%d q'],
  ['Se', '\x1b[0 q'],
  // fish asks for this before it uses it to push the screen into the scrollback.
  ['indn', '\x1b[%p1%dS'],
  ['Sync', '\x1b[?2026%?%p1%{1}%-%tl%eh%;'],
]);

/** Modes that are tracked for a covered program but never acted on, so DECRQM calls them unknown. */
const UNSUPPORTED_MODES: readonly number[] = [SWITCHES.sizeReports, SWITCHES.win32Input];

const enum ModeState {
  Unknown,
  Set,
  Reset,
  AlwaysSet,
}

const dcs = (text: string): string => `\x1bP${text}\x1b\\`;

function modeState(tracker: ModeTracker, mode: number): ModeState | undefined {
  if (UNSUPPORTED_MODES.includes(mode)) return ModeState.Unknown;
  // Grapheme clusters.
  if (mode === 2027) return ModeState.AlwaysSet;
  const on = mode === ALTERNATE_SCROLL ? tracker.alternateScroll : privateMode(tracker.modes, mode);
  return on === undefined ? undefined : on ? ModeState.Set : ModeState.Reset;
}

function capability(hexName: string): string {
  if (!/^(?:[\da-f]{2}){1,32}$/i.test(hexName)) return dcs('0+r');
  const value = CAPABILITIES.get(Buffer.from(hexName, 'hex').toString());
  if (value === undefined) return dcs(`0+r${hexName}`);
  return dcs(`1+r${hexName}${value && `=${Buffer.from(value).toString('hex').toUpperCase()}`}`);
}

/** An OSC reply. As in xterm, it ends with the terminator that the query used. */
function oscReply(internals: Internals, ask: string, text: (facts: Facts) => string): Reply {
  const end = internals.oscTerminator;
  return { ask, answer: (facts) => `\x1b]${text(facts)}${end}` };
}

/** `own` is the colour that the program has set for this entry, if it has. */
export function colorReply(internals: Internals, entry: string, own: string | undefined): Reply {
  if (own) return `\x1b]${entry};${own}${internals.oscTerminator}`;
  return oscReply(internals, entry, (facts) => `${entry};${colorOf(facts, entry)}`);
}

export function answerQueries(
  terminal: Terminal,
  internals: Internals,
  tracker: ModeTracker,
  palette: Palette,
  showsImages: () => boolean,
  reply: (reply: Reply) => void,
): void {
  const { parser } = terminal;
  /** Sends the answer, if there is one. Otherwise returns false, which leaves the sequence to xterm.js. */
  const send = (answer: Reply | undefined): boolean => {
    if (answer !== undefined) reply(answer);
    return answer !== undefined;
  };
  const csi = (
    id: Parameters<typeof parser.registerCsiHandler>[0],
    answer: (first: number) => Reply | undefined,
  ): void => {
    parser.registerCsiHandler(id, (parameters) => send(answer(numbers(parameters)[0] ?? 0)));
  };
  const cursor = (): string => {
    const { origin, margins } = internals.layout;
    const { cursorX, cursorY } = terminal.buffer.active;
    return `${cursorY - (origin ? margins[0] : 0) + 1};${Math.min(cursorX + 1, terminal.cols)}`;
  };
  terminal.onData(reply);
  // DA1, DECID, DA2, DA3, XTVERSION
  csi({ final: 'c' }, (first) => (first ? undefined : showsImages() ? WITH_SIXEL : PRIMARY_ATTRIBUTES));
  parser.registerEscHandler({ final: 'Z' }, () => send(PRIMARY_ATTRIBUTES));
  csi({ prefix: '>', final: 'c' }, (first) => (first ? undefined : SECONDARY_ATTRIBUTES));
  csi({ prefix: '=', final: 'c' }, (first) => (first ? undefined : dcs('!|00000000')));
  csi({ prefix: '>', final: 'q' }, (first) => (first ? undefined : dcs(`>|ftoggle(${version})`)));
  // CPR, DECXCPR
  csi({ final: 'n' }, (first) => (first === 6 ? `\x1b[${cursor()}R` : undefined));
  csi({ prefix: '?', final: 'n' }, (first) => (first === 6 ? `\x1b[?${cursor()}R` : undefined));
  // The colour scheme, which goes by the background
  csi({ prefix: '?', final: 'n' }, (first) => {
    const own = palette.spelling('11');
    if (first !== 996) return undefined;
    return own ? themeReport({ ...NO_FACTS, osc: { 11: own } }) : { ask: '11', answer: themeReport };
  });
  // DECRQM
  csi({ prefix: '?', intermediates: '$', final: 'p' }, (mode) => {
    const state = modeState(tracker, mode);
    return state === undefined ? undefined : `\x1b[?${mode};${state}$y`;
  });
  // kitty keyboard and XTQMODKEYS: silence is how a terminal says that it lacks them.
  csi({ prefix: '?', final: 'u' }, () => {
    const { kittyFlags } = tracker.modes;
    return { answer: (facts) => (facts.kittyKeyboard ? `\x1b[?${kittyFlags}u` : '') };
  });
  csi({ prefix: '?', final: 'm' }, (resource) => {
    const { otherKeys } = tracker.modes;
    return { answer: (facts) => (facts.otherKeys && resource === 4 ? `\x1b[>4;${otherKeys}m` : '') };
  });
  // XTWINOPS: the text area and a cell in pixels, the text area and the screen in cells
  csi({ final: 't' }, (what) => {
    const { cols, rows } = terminal;
    if (what === 14) return { answer: ({ cell }) => `\x1b[4;${rows * cell.height};${cols * cell.width}t` };
    if (what === 16) return { answer: ({ cell }) => `\x1b[6;${cell.height};${cell.width}t` };
    return what === 18 || what === 19 ? `\x1b[${what - 10};${rows};${cols}t` : undefined;
  });
  // XTSMGRAPHICS: the colours of a sixel, and the size worth sending. Neither can be set.
  csi({ prefix: '?', final: 'S' }, (item) => {
    const { cols, rows } = terminal;
    if (!showsImages()) return undefined;
    if (item === 2) return { answer: ({ cell }) => `\x1b[?2;0;${cols * cell.width};${rows * cell.height}S` };
    return item === 1 ? `\x1b[?1;0;${SIXEL_COLORS}S` : `\x1b[?${item};1;0S`;
  });
  // XTGETTCAP
  parser.registerDcsHandler({ intermediates: '+', final: 'q' }, (names) =>
    send(names.split(';', 64).map(capability).join('')),
  );
  // DECRQSS
  parser.registerDcsHandler({ intermediates: '$', final: 'q' }, (setting) => {
    if (setting === ' q') return send(dcs(`1$r${tracker.modes.cursorShape} q`));
    if (setting === '"p') return send(dcs('1$r62;1"p'));
    if (setting !== 'm') return false;
    const codes = sgr(PLAIN, internals.layout.style, EVERYTHING).slice(2).replace(/^0;/, '');
    return send(dcs(`1$r${codes ? `0;${codes}` : '0m'}`));
  });
  parser.registerOscHandler(52, (data) => {
    const target = /^([cpqs0-7]{0,12});\?$/.exec(data)?.[1];
    if (target === undefined) return false;
    return send(oscReply(internals, CLIPBOARD, (facts) => `52;${target};${facts.osc[CLIPBOARD] ?? ''}`));
  });
}
