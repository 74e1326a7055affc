import { WildfireError } from '../core/errors.js';

/** In bytes. A string can hardly be longer, and two of them fit in a heap of 1 GB. */
const maximumLength = 500e6;

/** Collects a long text outside the heap, where joining its pieces would take twice its length. */
export class TextBuilder {
  private readonly encoder = new TextEncoder();
  private readonly blocks: Uint8Array[] = [];
  private pending = '';
  private length = 0;
  /** One letter beyond Latin-1 makes every letter of a string take two bytes. */
  private bytesPerLetter = 1;

  constructor(
    private readonly label: string,
    private readonly remedy: string,
  ) {}

  checkLength(length: number): void {
    if (length * this.bytesPerLetter <= maximumLength) return;
    const limit = maximumLength / this.bytesPerLetter / 1e6;
    throw new WildfireError(
      'too-large',
      `${this.label}: the text would be over the limit of ${limit} MB. ${this.remedy}`,
    );
  }

  add(text: string): void {
    this.pending += text;
    if (this.pending.length > 65536) this.flush();
  }

  private flush(): void {
    const block = this.encoder.encode(this.pending);
    if (block.length > this.pending.length && /[^\0-\xff]/.test(this.pending)) this.bytesPerLetter = 2;
    this.checkLength((this.length += block.length));
    this.blocks.push(block);
    this.pending = '';
  }

  finish(): string {
    if (this.blocks.length === 0) return this.pending;
    this.flush();
    const bytes = new Uint8Array(this.length);
    this.blocks.splice(0).reduce((at, block) => (bytes.set(block, at), at + block.length), 0);
    return new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
  }
}
