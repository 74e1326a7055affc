import type { SpeedField } from '../law.js';
import type { TapeReader, TapeWriter } from '../tape.js';

/**
 * Second differences of the speed, over the largest of its three values. Below the first, noise from cell to cell costs
 * the level set under 1% of the area. Above the second, fuels meet.
 */
const rough = 0.05;
const abrupt = 0.4;
/** Where more of the cells than this are abrupt, the level set burns several per cent too little. */
const patchyShare = 0.1;

/** Keeps count of how smooth the ground is that a level set has come to. */
export class Roughness {
  /** Whether any cell has been rough, or unable to burn. */
  found = false;
  private cells = 0;
  private abruptCells = 0;

  constructor(private readonly speedField: SpeedField) {}

  /** Whether fuels meet so often that a level set is wrong. */
  get isPatchy(): boolean {
    return this.abruptCells > patchyShare * this.cells;
  }

  /** Looks at three cells in a row, of which the last two can burn. */
  add(behind: number, middle: number, ahead: number, time: number): void {
    const { speedField } = this;
    const second = speedField.speedIn(middle, time);
    const first = speedField.burns(behind) ? speedField.speedIn(behind, time) : undefined;
    const third = speedField.speedIn(ahead, time);
    let most = 0;
    for (let side = 0; first && side < 4; side++) {
      const east = (side - 1) % 2;
      const north = (side - 2) % 2;
      const before = first(east, north);
      const here = second(east, north);
      const after = third(east, north);
      most = Math.max(most, Math.abs(before - 2 * here + after) / Math.max(before, here, after) || 0);
    }
    this.cells++;
    if (most > rough) this.found = true;
    if (most > abrupt) this.abruptCells++;
  }

  save(tape: TapeWriter): void {
    tape.write(Number(this.found), this.cells, this.abruptCells);
  }

  restore(tape: TapeReader): void {
    this.found = tape.read() === 1;
    this.cells = tape.read();
    this.abruptCells = tape.read();
  }
}
