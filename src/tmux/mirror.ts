import { type Size } from '../core/rect';
import { TERM } from '../emulator/queries';
import { logged } from '../system/attempt';
import { Pty } from '../system/pty';
import { captureScreen } from './capture';
import { type Tmux } from './tmux';

const CAPTURE_INTERVAL_MS = 500;

/** The live screen of a tmux session, as a stream of terminal bytes. */
export class Mirror {
  private client: Pty | undefined;
  private timer: NodeJS.Timeout | undefined;
  private stopped = false;

  constructor(
    private readonly tmux: Tmux,
    private size: Size,
    popupTty: string,
    private readonly write: (data: Uint8Array | string) => void,
  ) {
    // A second client shows exactly what the first does. -E leaves the session's environment alone.
    const attach = ['attach-session', '-E', '-f', 'read-only,ignore-size', '-t', tmux.session];
    const command = tmux.command('-u', '-T', '256,RGB,usstyle,overline,strikethrough', ...attach);
    const events = { output: (data: Buffer) => void (this.stopped || write(data)), exit: () => undefined };
    this.client = new Pty({ command, cwd: '/', env: { ...tmux.env, TERM } }, size, events);
    void this.captureIfPane(popupTty);
  }

  resize(size: Size): void {
    this.size = size;
    this.client?.resize(size);
  }

  /**
   * tmux gives a `switch-client` to its newest client, which is this one. The `real` one follows it now.
   * Resolves to the session that it is left on.
   */
  async stop(real: string): Promise<string> {
    const { tmux, client } = this;
    this.stopped = true;
    clearTimeout(this.timer);
    const clients = await tmux
      .list(['list-clients'], ['client_tty', 'session_id'])
      .catch(logged("list tmux's clients"));
    client?.hangUp();
    const session = clients?.find((each) => each.client_tty === client?.path)?.session_id ?? tmux.session;
    if (session !== tmux.session)
      await tmux.run(['switch-client', '-c', real, '-t', session]).catch(logged("switch tmux's client"));
    return session;
  }

  /** In tmux's development line a popup is a pane, which the second client would show too. */
  private async captureIfPane(popupTty: string): Promise<void> {
    const panes = await this.tmux.panesOn(popupTty).catch(logged("list tmux's panes"));
    if (!panes?.length) return;
    this.client?.hangUp();
    this.client = undefined;
    await this.capture(popupTty);
  }

  private async capture(popupTty: string): Promise<void> {
    const bytes = await captureScreen(this.tmux, this.size, popupTty).catch(logged("capture tmux's panes"));
    if (this.stopped) return;
    this.write(bytes ?? '');
    this.timer = setTimeout(() => void this.capture(popupTty), CAPTURE_INTERVAL_MS);
  }
}
