import { FivePoint } from './five-point.js';

function total(values: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum;
}

/** A preconditioner: one symmetric multigrid cycle, on cells merged in pairs along the strongly coupled axes. */
export class Multigrid {
  private coarser?: Multigrid;
  /** 1 along an axis that is coarsened, else 0. */
  private shifts = [0, 0];
  private readonly product: Float64Array;
  private readonly source: Float64Array;
  private readonly values: Float64Array;

  constructor(readonly operator: FivePoint) {
    const cells = operator.mass.length;
    this.product = new Float64Array(cells);
    this.source = new Float64Array(cells);
    this.values = new Float64Array(cells);
  }

  /** Call after the operator's entries have changed. */
  prepare(): void {
    const { operator } = this;
    const { columns, rows, mass, couplings } = operator;
    operator.prepare();
    const [west, east, south, north] = couplings;
    const strengths = [total(west) + total(east), total(south) + total(north)];
    // Where the mass rivals the couplings, sweeps alone converge quickly: at a ratio of 4, the error of Jacobi's
    // method shrinks to 4/5 a sweep, and so that of a cycle's two Gauss–Seidel sweeps to about (4/5)⁴ = 0.4.
    const local = mass.every((own, cell) => west[cell] + east[cell] + south[cell] + north[cell] <= 4 * own);
    // Merging along one axis weakens it fourfold against the other. Any ratio from 2 to 4 thus ends near balance.
    this.shifts = strengths.map(
      (strength, axis) => +(!local && strength > 0 && strength >= strengths[1 - axis] / 3),
    );
    const [width, height] = [columns, rows].map((count, axis) => Math.ceil(count / 2 ** this.shifts[axis]));
    if (width === columns && height === rows) {
      this.coarser = undefined;
      return;
    }
    if (this.coarser?.operator.columns !== width || this.coarser.operator.rows !== height) {
      this.coarser = new Multigrid(new FivePoint(width, height));
    }
    this.restrict(mass, this.coarser.operator.mass);
    for (let side = 0; side < 4; side++) this.coarsen(side, this.coarser.operator);
    this.coarser.prepare();
  }

  /** Sums the couplings that leave each merged cell on one side. */
  private coarsen(side: number, coarse: FivePoint): void {
    const { operator, product, shifts } = this;
    const { columns, rows, couplings } = operator;
    const axis = side >> 1;
    const high = side & 1;
    const count = axis === 0 ? columns : rows;
    const stride = axis === 0 ? 1 : columns;
    const own = couplings[side];
    const opposite = couplings[side ^ 1];
    for (let row = 0, cell = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++, cell++) {
        const index = axis === 0 ? column : row;
        const next = high ? (index + 1) % count : (index || count) - 1;
        const inside = index >> shifts[axis] === next >> shifts[axis];
        // Diffusion, the part that both cells share, halves over twice the distance. Upwinding does not.
        const shared = Math.min(own[cell], opposite[cell + (next - index) * stride]);
        product[cell] = inside ? 0 : own[cell] - (shifts[axis] * shared) / 2;
      }
    }
    this.restrict(product, coarse.couplings[side]);
  }

  private restrict(fine: Float64Array, coarse: Float64Array): void {
    const { columns, rows } = this.operator;
    const [across, along] = this.shifts;
    const width = (columns + across) >> across;
    coarse.fill(0);
    for (let row = 0, cell = 0; row < rows; row++) {
      const start = (row >> along) * width;
      for (let column = 0; column < columns; column++) coarse[start + (column >> across)] += fine[cell++];
    }
  }

  /** Improves `values` as a solution of A u = source. */
  cycle(source: Float64Array, values: Float64Array): void {
    const { operator, coarser, product } = this;
    operator.relax(values, source, 1);
    if (coarser) {
      const [across, along] = this.shifts;
      operator.apply(values, product);
      for (let cell = 0; cell < product.length; cell++) product[cell] = source[cell] - product[cell];
      this.restrict(product, coarser.source);
      coarser.values.fill(0);
      // A second visit keeps the convergence from slowing on large grids, and is cheap on a quarter of the cells.
      for (let visit = 0; visit <= across * along; visit++) coarser.cycle(coarser.source, coarser.values);
      for (let row = 0, cell = 0; row < operator.rows; row++) {
        const start = (row >> along) * coarser.operator.columns;
        for (let column = 0; column < operator.columns; column++)
          values[cell++] += coarser.values[start + (column >> across)];
      }
    }
    operator.relax(values, source, -1);
  }
}
