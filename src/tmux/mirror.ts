import { type Size } from '../core/rect';
import { TERM } from '../emulator/queries';
import { logged } from '../system/attempt';
import { Pty } from '../system/pty';
import { captureScreen } from './capture';
import { MIRROR_FLAG, type Tmux } from './tmux';

const CAPTURE_INTERVAL_MS = 500;
/** tmux stops at the first feature that it does not know, so `hyperlinks`, which 3.3 lacks, comes last. */
const FEATURES = '256,RGB,usstyle,overline,strikethrough,hyperlinks';
/** rmkx, which tmux sends a client only as it lets go of its terminal: to lock, or to detach. */
const LETTING_GO = '\x1b[?1l\x1b>';
/** A detached client exits within this time of LETTING_GO. One that is still running was locked. */
const DETACH_MS = 100;
/** A mouse move off the screen counts as activity, and unlike a key or a focus report does nothing else. */
const SIGN_OF_LIFE = '\x1b[<35;9999;9999M';
const SIGN_OF_LIFE_MS = 500;

/** The live screen of a tmux session, as a stream of terminal bytes. A second client shows what the first does. */
export class Mirror {
  private client: Pty | undefined;
  private timer: NodeJS.Timeout | undefined;
  private lastSignOfLife = 0;
  private stopped = false;

  /** `real` is the terminal of the client that the person sits at. */
  constructor(
    private readonly tmux: Tmux,
    private readonly real: string,
    private size: Size,
    popupTty: string,
    private readonly write: (data: Uint8Array | string) => void,
  ) {
    this.attach();
    void this.captureIfPane(popupTty);
  }

  resize(size: Size): void {
    this.size = size;
    this.client?.resize(size);
  }

  /** Tells tmux of activity. It does not count keys in a popup, and would lock while the user types there. */
  noteActivity(): void {
    if (Date.now() - this.lastSignOfLife < SIGN_OF_LIFE_MS) return;
    this.lastSignOfLife = Date.now();
    this.client?.write(SIGN_OF_LIFE);
  }

  /**
   * Ends the mirror, and resolves to its last session. tmux gives a `switch-client` to its newest client,
   * which is the mirror, so the real client is switched to match.
   */
  async stop(): Promise<string> {
    const { tmux, client } = this;
    this.stopped = true;
    clearTimeout(this.timer);
    const clients = await tmux
      .list(['list-clients'], ['client_tty', 'session_id'])
      .catch(logged("list tmux's clients"));
    client?.hangUp();
    const session = clients?.find((each) => each.client_tty === client?.path)?.session_id ?? tmux.session;
    if (session !== tmux.session)
      await tmux.run(['switch-client', '-c', this.real, '-t', session]).catch(logged("switch tmux's client"));
    return session;
  }

  private attach(): void {
    const { tmux } = this;
    let state: 'mirroring' | 'let go' | 'ended' = 'mirroring';
    const output = (data: Buffer): void => {
      if (this.stopped || this.client !== client || state !== 'mirroring') return;
      if (!data.includes(LETTING_GO)) return this.write(data);
      state = 'let go';
      // Asked at once: a real client that was locked too may soon be unlocked, and must then stay so.
      const wasRealAwake = this.isRealAwake();
      this.timer = setTimeout(() => {
        if (state === 'let go') void this.passLockOn(wasRealAwake);
        this.replaceClient();
      }, DETACH_MS);
    };
    // -E leaves the session's environment alone. From 3.7, a read-only client would make `send-keys` fail.
    const command = tmux.command(
      '-u',
      '-T',
      FEATURES,
      'attach-session',
      '-E',
      '-f',
      MIRROR_FLAG,
      '-t',
      tmux.session,
    );
    const client: Pty = new Pty({ command, cwd: '/', env: { ...tmux.env, TERM } }, this.size, {
      output,
      exit: () => (state = 'ended'),
    });
    this.client = client;
  }

  /** Nobody could unlock the mirror's client, so a new one takes its place. */
  private replaceClient(): void {
    this.client?.hangUp();
    this.attach();
  }

  /** If tmux cannot be asked, the answer is yes, so that no lock is lost. */
  private async isRealAwake(): Promise<boolean> {
    const clients = await this.tmux
      .list(['list-clients'], ['client_tty', 'client_flags'])
      .catch(logged("list tmux's clients"));
    return (
      clients?.some((each) => each.client_tty === this.real && !each.client_flags.includes('suspended')) ??
      true
    );
  }

  /** A lock that came to the mirror alone was meant for the real client. */
  private async passLockOn(wasRealAwake: Promise<boolean>): Promise<void> {
    if (!(await wasRealAwake)) return;
    await this.tmux.run(['lock-client', '-t', this.real]).catch(logged("lock tmux's client"));
  }

  /** Uses captures if the popup is a pane, as in tmux's development line: a client would show it too. */
  private async captureIfPane(popupTty: string): Promise<void> {
    const panes = await this.tmux.panesOn(popupTty).catch(logged("list tmux's panes"));
    if (!panes?.length) return;
    clearTimeout(this.timer);
    this.client?.hangUp();
    this.client = undefined;
    await this.capture(popupTty);
  }

  private async capture(popupTty: string): Promise<void> {
    const bytes = await captureScreen(this.tmux, popupTty).catch(logged("capture tmux's panes"));
    if (this.stopped) return;
    this.write(bytes ?? '');
    this.timer = setTimeout(() => void this.capture(popupTty), CAPTURE_INTERVAL_MS);
  }
}
