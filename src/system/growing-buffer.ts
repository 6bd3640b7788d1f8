/** Past this it takes all its room at once: copying more takes long, and pages that are never written cost nothing. */
const MAX_DOUBLED = 8 * 1024 ** 2;

/** Gathers bytes. Its room doubles, so neither time nor memory depends on how small the pieces are. */
export class GrowingBuffer {
  length = 0;
  /** Never from Node's pool, so that it can be handed to another thread. */
  private room = Buffer.allocUnsafeSlow(0);

  /** It takes no more room than `limit`, and its owner must append no more. */
  constructor(private readonly limit: number) {}

  get bytes(): Buffer {
    return this.room.subarray(0, this.length);
  }

  append(piece: Uint8Array): void {
    const end = this.length + piece.length;
    if (end > this.room.length) {
      const wanted = end > MAX_DOUBLED ? this.limit : Math.max(end, 2 * this.room.length);
      const larger = Buffer.allocUnsafeSlow(Math.min(wanted, this.limit));
      larger.set(this.bytes);
      this.room = larger;
    }
    this.room.set(piece, this.length);
    this.length = end;
  }
}
