const EMPTY = Buffer.alloc(0);

/** Gathers bytes. Its room doubles, so neither time nor memory depends on how small the pieces are. */
export class GrowingBuffer {
  length = 0;
  private room = EMPTY;

  /** It takes no more room than `limit`, and its owner must append no more. */
  constructor(private readonly limit: number) {}

  get bytes(): Buffer {
    return this.room.subarray(0, this.length);
  }

  append(piece: Uint8Array): void {
    const end = this.length + piece.length;
    if (end > this.room.length) {
      const larger = Buffer.allocUnsafeSlow(Math.min(Math.max(end, 2 * this.room.length), this.limit));
      larger.set(this.bytes);
      this.room = larger;
    }
    this.room.set(piece, this.length);
    this.length = end;
  }
}
