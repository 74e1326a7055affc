import { checkFunction, checkNumber, isRecord } from '../../core/checks.js';
import { invalid, type Warning } from '../../core/errors.js';
import { cellCount, describeCell, type Grid } from '../../core/grid.js';

/** F(n): the speed of a straight front over the map, in m/s, given its outward unit normal. Never negative. */
export type NormalSpeed = (east: number, north: number) => number;

/** The speed in the cell `j * nx + i` at a time in s, or `null` if that cell can never burn. */
export type LocalSpread = (cell: number, time: number) => NormalSpeed | null;

/** How fast a front moves along its normal: V = F(n) (1 − δk), where the curvature k is positive on a convex fire. */
export interface SpreadLaw {
  /** The law in each cell of a grid. */
  on(grid: Grid): LocalSpread;
  /** Promises that it does not change in time, so that each cell is asked once. False by default. */
  readonly steady?: boolean;
  /** δ, in m. 0 by default. */
  readonly curvatureLength?: number;
  /** Every run repeats these. */
  readonly warnings?: readonly Warning[];
}

export function checkLaw(label: string, law: unknown): asserts law is SpreadLaw {
  if (!isRecord(law) || !('on' in law)) {
    const remedy = 'Use rothermelLaw, exponentialLaw, or modelLaw(model) for a PDE model.';
    throw invalid(`${label}: the first argument`, 'a spread law', law, remedy);
  }
  checkFunction(`${label}: the law's on`, law.on);
  checkNumber(`${label}: the law's curvatureLength (in m)`, law.curvatureLength ?? 0, { minimum: 0 });
}

/** A law on a grid, as the solvers ask it. */
export class SpeedField {
  readonly curvatureLength: number;
  readonly steady: boolean;
  readonly #spread: LocalSpread;
  /** Each cell's first answer. */
  readonly #known: (NormalSpeed | null | undefined)[];

  constructor(
    readonly label: string,
    law: SpreadLaw,
    readonly grid: Grid,
    private readonly until: number,
  ) {
    this.curvatureLength = law.curvatureLength ?? 0;
    this.steady = law.steady ?? false;
    this.#spread = law.on(grid);
    checkFunction(`${label}: what the law's on(grid) returns`, this.#spread);
    this.#known = new Array<undefined>(cellCount(grid)).fill(undefined);
  }

  /** Cell −1 is the outside of the grid, which does not burn. */
  burns(cell: number): boolean {
    if (cell < 0) return false;
    if (this.#known[cell] === undefined) {
      this.#known[cell] = this.#ask(cell, 0);
      if (this.#known[cell] === null && !this.steady && this.#ask(cell, this.until) !== null) {
        const label = `${this.label}: the law at time 0 in ${describeCell(this.grid, cell)},`;
        throw invalid(label, 'a function, since that cell burns later', null, 'For "not yet", give () => 0.');
      }
    }
    return this.#known[cell] !== null;
  }

  /** For a cell that {@link burns}. */
  speedIn(cell: number, time: number): NormalSpeed {
    return (this.steady ? this.#known[cell] : this.#ask(cell, time)) ?? standstill;
  }

  #ask(cell: number, time: number): NormalSpeed | null {
    const speed = this.#spread(cell, time);
    if (speed === null || typeof speed === 'function') return speed;
    throw invalid(`${this.label}: the law in ${describeCell(this.grid, cell)},`, 'a function or null', speed);
  }

  /** Passes on a speed that the law gave, if it is one. */
  checked(speed: number, cell: number): number {
    if (speed >= 0 && speed < Infinity) return speed;
    const label = `${this.label}: the law's speed in ${describeCell(this.grid, cell)},`;
    throw invalid(label, 'a finite number of at least 0', speed);
  }

  /** The cell that holds a point, or −1. */
  cellAt(x: number, y: number): number {
    const { origin, spacing, cells } = this.grid;
    const column = Math.floor((x - origin[0]) / spacing[0]);
    const row = Math.floor((y - origin[1]) / spacing[1]);
    return column >= 0 && column < cells[0] && row >= 0 && row < cells[1] ? row * cells[0] + column : -1;
  }
}

const standstill: NormalSpeed = () => 0;
