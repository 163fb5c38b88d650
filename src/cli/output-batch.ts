const BATCH_BYTES = 1 << 16;

/** Gathers small pieces of output, since a write to a stream costs as much as thousands of instructions. */
export class OutputBatch {
  private readonly bytes = new Uint8Array(BATCH_BYTES);
  private length = 0;

  constructor(private readonly write: (bytes: Uint8Array) => void) {}

  add(output: string | Uint8Array): void {
    const bytes = typeof output === 'string' ? Buffer.from(output) : output;
    if (this.length + bytes.length > BATCH_BYTES) this.flush();
    if (bytes.length > BATCH_BYTES) {
      this.write(bytes);
    } else {
      this.bytes.set(bytes, this.length);
      this.length += bytes.length;
    }
  }

  flush(): void {
    const { length } = this;
    this.length = 0;
    if (length > 0) this.write(this.bytes.slice(0, length));
  }
}
