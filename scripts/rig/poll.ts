import { pause } from '../../src/system/pause';

const PATIENCE_MS = 20_000;

/** Retries `check` until it stops throwing, and returns its value. */
export async function eventually<T>(check: () => T | Promise<T>, patience = PATIENCE_MS): Promise<T> {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await pause(15);
  }
}
