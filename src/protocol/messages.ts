/** What ftoggle's processes say to each other. Input bytes travel as latin1, output as text. */

import * as v from 'valibot';
import { type Facts } from '../emulator/facts';
import { type Modes, type Switch, SWITCH_NAMES } from '../screen/modes';

/** Raise it with any change an older peer would misread. */
export const PROTOCOL_VERSION = 1;
/** Messages that keep their shape in every version, so that an upgrade never strands a running server. */
export const VERSIONLESS = ['status', 'kill', 'hide', 'send', 'capture', 'done', 'error', 'output'];

const whole = v.pipe(v.number(), v.integer(), v.minValue(0));
const positive = v.pipe(whole, v.minValue(1));
const share = v.pipe(v.number(), v.minValue(0), v.maxValue(1));
const strings = v.array(v.string());
const size = v.object({ width: positive, height: positive });
const point = v.object({ x: whole, y: whole });
const extent = v.object({ unit: v.picklist(['cells', 'percent']), value: v.pipe(v.number(), v.minValue(0)) });

export const placement = v.object({
  width: extent,
  height: extent,
  position: v.object({ x: share, y: share }),
});

const modes = v.object({
  ...(Object.fromEntries(SWITCH_NAMES.map((name) => [name, v.boolean()])) as Record<
    Switch,
    v.BooleanSchema<undefined>
  >),
  keypad: v.boolean(),
  mouse: whole,
  mouseEncoding: whole,
  kittyFlags: whole,
  otherKeys: whole,
  cursorShape: whole,
  cursorColor: v.string(),
}) satisfies v.GenericSchema<Modes>;

const facts = v.object({
  osc: v.record(v.string(), v.string()),
  cell: size,
  kittyKeyboard: v.boolean(),
  otherKeys: v.boolean(),
  alternateScreen: v.optional(v.boolean()),
}) satisfies v.GenericSchema<Facts>;

const caller = v.object({
  pid: positive,
  cwd: v.string(),
  env: v.record(v.string(), v.string()),
  terminal: v.optional(v.object({ path: v.string(), lendable: v.boolean() })),
  /** From a wrapper: the shell whose limits and umask a new window gets. */
  shell: v.optional(positive),
});

const windowOptions = v.object({
  geometry: v.partial(placement),
  cwd: v.optional(v.string()),
  title: v.optional(v.string()),
  /** What the window runs. Empty for the shell. */
  command: strings,
});

/** What a wrapper knows of the screen that the window will float over. */
const wrappedScreen = v.object({
  /** The terminal that the wrapper gives its shell. */
  tty: v.string(),
  alternate: v.boolean(),
  /** Undoes whatever of the covered program's state would disturb drawing. */
  prepare: v.string(),
  backdrop: v.string(),
  /** Input that came after the key. */
  typed: v.string(),
  /** The topics of queries that the terminal has yet to answer, from `Awaited.handOver`. */
  awaited: strings,
  /** False if the covered program has sent no query of late, so that no answer can be meant for it. */
  hasAsked: v.optional(v.boolean(), true),
  /** The toggle keys of other windows. Pressing one hides this window. */
  otherKeys: strings,
});

const offer = v.object({
  /** The server opens the device itself, or has the lender relay a terminal of this size. */
  access: v.union([v.object({ path: v.string(), identity: v.string() }), size]),
  modes,
  /** The lender's own keys for this window. */
  keys: strings,
  /** Sent only by a wrapper. The field keeps the name that the first release gave it. */
  cover: v.optional(wrappedScreen),
});

/** A line that `init` output adds to its wrapper's key file. Dotfiles hold these, so only add fields. */
export const binding = v.object({
  name: v.string(),
  /** If absent, the toggle keys of the settings apply. */
  key: v.optional(v.string()),
  options: windowOptions,
});

const message = <const Type extends string, const Entries extends v.ObjectEntries>(
  type: Type,
  entries: Entries,
): v.ObjectSchema<{ type: v.LiteralSchema<Type, undefined> } & Entries, undefined> =>
  v.object({ type: v.literal(type), ...entries });

const bytes = { bytes: v.string() };

export const toServer = v.variant('type', [
  message('open', {
    action: v.picklist(['toggle', 'show']),
    caller,
    options: windowOptions,
    /** A hotkey's options count only when they start the window; a command's count every time. */
    hotkey: v.boolean(),
    offer: v.optional(offer),
  }),
  // From the lender, while its terminal is lent.
  message('input', bytes),
  message('resize', { size: v.optional(size) }),
  message('backdrop', bytes),
  message('release', { next: v.optional(v.string()) }),
  /** The lender gave up on the server and has restored its terminal itself. */
  message('reclaimed', {}),
  message('ping', {}),
  // From anyone. `next` names a window to show in this one's place.
  message('hide', { next: v.optional(v.string()) }),
  message('status', {}),
  message('kill', {}),
  message('send', bytes),
  message('capture', { scrollback: v.boolean() }),
]);

export const toWrapper = v.variant('type', [
  message('summon', { name: v.string() }),
  message('signal', bytes),
  message('last-used', {}),
]);

export const toClient = v.variant('type', [
  /** What the lender must write when the loan ends, however it ends. Each replaces the last. */
  message('restore', bytes),
  /** The device cannot be opened: offer it again, relayed. */
  message('relay', {}),
  message('output', bytes),
  /** Input that is not the window's. */
  message('input', bytes),
  message('facts', { facts, cursor: v.optional(point) }),
  message('pong', {}),
  message('done', {
    status: v.optional(whole),
    warnings: v.optional(strings),
    next: v.optional(v.string()),
    /** Says that the window's shell has ended against its user's will, and why. */
    loss: v.optional(v.string()),
    /** Input read after the window hid, and the answers still to come. */
    rest: v.optional(v.string()),
    awaited: v.optional(strings),
  }),
  message('error', { text: v.string() }),
  message('status', {
    pid: positive,
    visible: v.boolean(),
    window: v.nullable(v.object({ ...point.entries, ...size.entries })),
    /** The terminal that the window gives its program. */
    tty: v.optional(v.string()),
    /** The `Traits.place` where it shows. */
    place: v.optional(v.string()),
    /** The job in the foreground, and its directory. */
    job: v.optional(v.string()),
    cwd: v.optional(v.string()),
  }),
  /** When the wrapper was last typed in, in milliseconds since 1970. */
  message('last-used', { time: v.number() }),
]);

export type ToServer = v.InferOutput<typeof toServer>;
export type ToWrapper = v.InferOutput<typeof toWrapper>;
export type ToClient = v.InferOutput<typeof toClient>;
export type Open = Extract<ToServer, { type: 'open' }>;
export type Done = Extract<ToClient, { type: 'done' }>;
export type Status = Extract<ToClient, { type: 'status' }>;
export type Caller = v.InferOutput<typeof caller>;
export type WindowOptions = v.InferOutput<typeof windowOptions>;
export type Offer = v.InferOutput<typeof offer>;
export type WrappedScreen = v.InferOutput<typeof wrappedScreen>;
export type Binding = v.InferOutput<typeof binding>;
