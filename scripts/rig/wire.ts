import { pause } from '../../src/system/pause';
import { type Home, type HomeOptions } from './home';
import { PtySession } from './pty-session';

/** A prompt that no escape sequence can be mistaken for. */
export const WIRE_HOME: HomeOptions = { prompt: 'sh>' };
/** `╭` as the terminal receives it. */
export const CORNER = Buffer.from('╭').toString('latin1');

const ATTRIBUTES = '\x1b[?62;22c';

/** A terminal with no screen, for timing. Text from it is latin1. */
export class Wire {
  readonly session: PtySession;
  /** Bytes received, and when the last came. */
  received = 0;
  last = 0;
  /** What it answers to each query, in the order that they are asked. */
  answers: Readonly<Record<string, string>> = { '\x1b[c': ATTRIBUTES, '\x1b[0c': ATTRIBUTES };
  onData: ((text: string) => void) | undefined;

  private constructor(home: Home, command: readonly string[], columns: number, rows: number) {
    this.session = new PtySession(home, { command, columns, rows }, (data) =>
      this.receive(data.toString('latin1')),
    );
  }

  /** One that has reached its prompt. */
  static async start(home: Home, command: readonly string[], columns = 160, rows = 50): Promise<Wire> {
    const wire = new Wire(home, command, columns, rows);
    await wire.until('', home.prompt, 20_000);
    return wire;
  }

  get pid(): number {
    return this.session.pty.pid;
  }

  send(keys: string): void {
    this.session.send(keys);
  }

  /** Types `keys`, and gives the milliseconds until `expected` arrives: a text, or several in order. */
  until(keys: string, expected: string | readonly string[], patience = 60_000): Promise<number> {
    return new Promise((done, fail) => {
      const awaited = [expected].flat();
      let tail = '';
      const giveUp = (): void =>
        fail(new Error(`never saw ${JSON.stringify(expected)} after ${JSON.stringify(tail)}`));
      const timer = setTimeout(giveUp, patience);
      this.onData = (text) => {
        tail += text;
        while (awaited.length > 0 && tail.includes(awaited[0]!))
          tail = tail.slice(tail.indexOf(awaited.shift()!));
        tail = tail.slice(-200);
        if (awaited.length > 0) return;
        done(this.last - start);
        clearTimeout(timer);
        this.onData = undefined;
      };
      const start = performance.now();
      this.send(keys);
    });
  }

  /** How often `mark` arrives in this many milliseconds. */
  async count(mark: string, ms: number): Promise<number> {
    let times = 0;
    this.onData = (text) => (times += text.split(mark).length - 1);
    await pause(ms);
    this.onData = undefined;
    return times;
  }

  /** Waits for this many milliseconds of silence. */
  async quiet(ms: number): Promise<void> {
    do await pause(ms);
    while (performance.now() - this.last < ms);
  }

  private receive(text: string): void {
    this.received += text.length;
    this.last = performance.now();
    this.onData?.(text);
    for (const [query, answer] of Object.entries(this.answers)) if (text.includes(query)) this.send(answer);
  }
}
