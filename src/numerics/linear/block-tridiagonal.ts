/**
 * A chain of links with three unknowns each: −C[i] u[i−1] + B[i] u[i] − C[i+1] u[i+1] = side[i], where each B is 3 × 3
 * and each C is diagonal. It is solved millions of times in a second, so the blocks' algebra is written out.
 */
export class BlockTridiagonal {
  /** Each B, row by row. `solve` overwrites them. */
  readonly blocks: Float64Array;
  /** The diagonal of each C. The first is not used. */
  readonly couplings: Float64Array;
  /** `solve` overwrites them with u. */
  readonly sides: Float64Array;

  constructor(private readonly count: number) {
    this.blocks = new Float64Array(9 * count);
    this.couplings = new Float64Array(3 * count);
    this.sides = new Float64Array(3 * count);
  }

  /** By Thomas's algorithm, which does not pivot between links. */
  solve(): void {
    const { blocks, couplings, sides, count } = this;
    for (let link = 0; link < count; link++) {
      const first = 9 * link;
      const side = 3 * link;
      for (let row = 0; link > 0 && row < 3; row++) {
        const coupling = couplings[side + row];
        const at = first + 3 * row;
        sides[side + row] += coupling * sides[side + row - 3];
        blocks[at] -= coupling * blocks[at - 9] * couplings[side];
        blocks[at + 1] -= coupling * blocks[at - 8] * couplings[side + 1];
        blocks[at + 2] -= coupling * blocks[at - 7] * couplings[side + 2];
      }
      this.invert(first);
      this.multiply(link, sides[side], sides[side + 1], sides[side + 2], 0);
    }
    for (let link = count - 2; link >= 0; link--) {
      const next = 3 * link + 3;
      this.multiply(
        link,
        couplings[next] * sides[next],
        couplings[next + 1] * sides[next + 1],
        couplings[next + 2] * sides[next + 2],
        1,
      );
    }
  }

  /** A link's side becomes its block times (x, y, z), plus `kept` times what it was. */
  private multiply(link: number, x: number, y: number, z: number, kept: number): void {
    const { blocks, sides } = this;
    for (let row = 3 * link, at = 9 * link; row < 3 * link + 3; row++, at += 3)
      sides[row] = kept * sides[row] + blocks[at] * x + blocks[at + 1] * y + blocks[at + 2] * z;
  }

  private invert(at: number): void {
    const { blocks } = this;
    // prettier-ignore
    const a = blocks[at], b = blocks[at + 1], c = blocks[at + 2],
      d = blocks[at + 3], e = blocks[at + 4], f = blocks[at + 5],
      g = blocks[at + 6], h = blocks[at + 7], i = blocks[at + 8];
    const scale = 1 / (a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g));
    blocks[at] = (e * i - f * h) * scale;
    blocks[at + 1] = (c * h - b * i) * scale;
    blocks[at + 2] = (b * f - c * e) * scale;
    blocks[at + 3] = (f * g - d * i) * scale;
    blocks[at + 4] = (a * i - c * g) * scale;
    blocks[at + 5] = (c * d - a * f) * scale;
    blocks[at + 6] = (d * h - e * g) * scale;
    blocks[at + 7] = (b * g - a * h) * scale;
    blocks[at + 8] = (a * e - b * d) * scale;
  }
}
