import type { Grid } from '../../../core/grid.js';
import type { CellLine } from '../grid-lines.js';

/** The slope of ψ is left alone between these bounds. A smooth front stays within them, and they cap an error of 10%. */
export const flattest = 0.9;
export const steepest = 1.1;
/** The slope up to a cell that cannot burn: steeper than any of ψ, so that no fire seems to come from there. */
const wallSlope = 2;
/** Cells around the grid, so that stencils need no tests. */
const margin = 2;

/** A change of slope from one cell to the next that is larger than this is a kink. A circle of five cells has as much. */
const gentle = 0.2;

/** The mean of two changes of slope, or 0 if they disagree (van Leer). If one is unknown, the other must be gentle. */
function limited(first: number, second: number): number {
  const product = first * second;
  if (product > 0) return (2 * product) / (first + second);
  if (product <= 0) return 0;
  const known = first || second;
  return Math.abs(known) < gentle ? known : 0;
}

/** Where a field's `slopes` keep each side. They lie in a typed array, since the engine boxes the numbers of an object. */
export const westSide = 0;
export const eastSide = 1;
export const southSide = 2;
export const northSide = 3;

/** ψ, roughly the signed distance from the front, where it is known. Its places are cells of a padded grid. */
export class DistanceField {
  /** In m; negative where burnt, and NaN outside the band. */
  readonly values: Float64Array;
  /** 1 where nothing can burn. */
  readonly walls: Uint8Array;
  /** The grid's cell at each place, or −1. */
  readonly cells: Int32Array;
  /** From a place to the one north of it. */
  readonly row: number;
  readonly width: number;
  readonly height: number;
  /** On the four sides of the last place given to {@link measure}. */
  readonly slopes: Float64Array = new Float64Array(4);
  private readonly columns: number;

  constructor({ cells: [columns, rows], spacing }: Grid) {
    this.columns = columns;
    this.row = columns + 2 * margin;
    this.width = spacing[0];
    this.height = spacing[1];
    const size = this.row * (rows + 2 * margin);
    this.values = new Float64Array(size).fill(NaN);
    this.walls = new Uint8Array(size);
    this.cells = new Int32Array(size).fill(-1);
    for (let cell = 0; cell < columns * rows; cell++) this.cells[this.placeOf(cell)] = cell;
  }

  placeOf(cell: number): number {
    return (Math.floor(cell / this.columns) + margin) * this.row + (cell % this.columns) + margin;
  }

  /** Fills {@link slopes} with second-order one-sided differences, and returns the steepest way down. */
  measure(place: number): number {
    const alongX = this.measureAxis(place, 1, this.width, westSide);
    const alongY = this.measureAxis(place, this.row, this.height, southSide);
    return Math.sqrt(alongX * alongX + alongY * alongY);
  }

  private measureAxis(place: number, step: number, spacing: number, lowSide: number): number {
    const { values, walls } = this;
    const here = values[place];
    const back = (here - values[place - step]) / spacing;
    const ahead = (values[place + step] - here) / spacing;
    const bend = ahead - back;
    const bendBack = back - (values[place - step] - values[place - 2 * step]) / spacing;
    const bendAhead = (values[place + 2 * step] - values[place + step]) / spacing - ahead;
    let low = back + 0.5 * limited(bend, bendBack);
    let high = ahead - 0.5 * limited(bend, bendAhead);
    if (Number.isNaN(bend)) {
      // Past the edge of the band ψ goes on smoothly, except that no fire comes from the unburnt side.
      const known = low || high || 0;
      const openLow = here > 0 ? Math.min(known, 0) : known;
      const openHigh = here > 0 ? Math.max(known, 0) : known;
      if (Number.isNaN(low)) low = walls[place - step] ? -wallSlope : openLow;
      if (Number.isNaN(high)) high = walls[place + step] ? wallSlope : openHigh;
    }
    low = Math.max(-wallSlope, Math.min(wallSlope, low));
    high = Math.max(-wallSlope, Math.min(wallSlope, high));
    this.slopes[lowSide] = low;
    this.slopes[lowSide + 1] = high;
    return Math.max(low, -high, 0);
  }

  /** The front's tangent within the cell at a place, if it crosses that. With `always`, it is moved into the cell. */
  lineIn(place: number, always: boolean): CellLine | undefined {
    const { slopes, width, height } = this;
    this.measure(place);
    const angle = Math.atan2(slopes[southSide] + slopes[northSide], slopes[westSide] + slopes[eastSide]);
    const east = Math.cos(angle);
    const north = Math.sin(angle);
    const extent = (0.999 * (Math.abs(east) * width + Math.abs(north) * height)) / 2;
    if (Math.abs(this.values[place]) > extent && !always) return undefined;
    const depth = Math.min(extent, -this.values[place]);
    const x = depth * east;
    const y = depth * north;
    // How far it can run each way from its point nearest to the centre.
    const room = (way: number): number =>
      Math.min(
        (width / 2 + x * Math.sign(way * north)) / Math.abs(north),
        (height / 2 - y * Math.sign(way * east)) / Math.abs(east),
      );
    const ends = [-room(-1), room(1)].flatMap((along) => [
      width / 2 + x - along * north,
      height / 2 + y + along * east,
    ]);
    return { cell: this.cells[place], ends };
  }

  /** The neighbour that is nearest to the front, or furthest beyond it. */
  towardsFront(place: number): number {
    const { values, row } = this;
    const side = values[place] > 0 ? 1 : -1;
    let best = place;
    if (side * values[place - 1] < side * values[best]) best = place - 1;
    if (side * values[place + 1] < side * values[best]) best = place + 1;
    if (side * values[place - row] < side * values[best]) best = place - row;
    if (side * values[place + row] < side * values[best]) best = place + row;
    return best;
  }

  /** The curvature of the front where it is nearest to a place, in 1/m. */
  curvature(place: number): number {
    const { values } = this;
    let inner = place;
    let curvature = this.levelCurvature(inner);
    // At the edge of the band a neighbour is unknown, so a place closer to the front answers.
    for (let tries = 0; tries < 2 && Number.isNaN(curvature); tries++) {
      inner = this.towardsFront(inner);
      curvature = this.levelCurvature(inner);
    }
    const sharpest = 1 / Math.min(this.width, this.height);
    const atFront = curvature / Math.max(0.5, 1 - values[inner] * curvature);
    return Math.max(-sharpest, Math.min(sharpest, atFront || 0));
  }

  private levelCurvature(place: number): number {
    const { values, walls, row, width, height } = this;
    const here = values[place];
    // Walls are mirrors, so the front meets them at a right angle.
    const beside = (offset: number): number => (walls[place + offset] ? here : values[place + offset]);
    const west = beside(-1);
    const east = beside(1);
    const south = beside(-row);
    const north = beside(row);
    const corner = (across: number, up: number): number =>
      walls[place + across + up] ? beside(across) + beside(up) - here : values[place + across + up];
    const slopeX = (east - west) / (2 * width);
    const slopeY = (north - south) / (2 * height);
    const bendX = (east - 2 * here + west) / width ** 2;
    const bendY = (north - 2 * here + south) / height ** 2;
    const twist =
      (corner(1, row) - corner(-1, row) - corner(1, -row) + corner(-1, -row)) / (4 * width * height);
    const slope = Math.sqrt(slopeX ** 2 + slopeY ** 2);
    return (
      (bendX * slopeY ** 2 - 2 * twist * slopeX * slopeY + bendY * slopeX ** 2) / (slope * slope * slope)
    );
  }

  /** The least of side × ψ at the two neighbours along an axis, or `Infinity` if neither is known. */
  private nearer(place: number, step: number, side: number): number {
    const back = side * this.values[place - step];
    const ahead = side * this.values[place + step];
    if (back < ahead) return back;
    if (ahead < Infinity) return ahead;
    return back < Infinity ? back : Infinity;
  }

  /** The value that rises from those of two neighbours with a given slope. */
  private rise(alongX: number, alongY: number, slope: number): number {
    const width = slope * this.width;
    const height = slope * this.height;
    if (alongX + width <= alongY) return alongX + width;
    if (alongY + height <= alongX) return alongY + height;
    const diagonal = width * width + height * height;
    const root = width * height * Math.sqrt(diagonal - (alongX - alongY) ** 2);
    return (alongX * height * height + alongY * width * width + root) / diagonal;
  }

  /** The distance at an unburnt place, going by its neighbours. */
  extrapolate(place: number): number {
    const { values, row, width, height } = this;
    const alongX = this.nearer(place, 1, 1);
    const alongY = this.nearer(place, row, 1);
    const rough = this.rise(alongX, alongY, 1);
    // Half the second difference behind it makes each slope one of second order.
    const bent = (near: number, step: number, spacing: number): number => {
      const far = values[place + (values[place + step] === near ? 2 : -2) * step];
      const bend = rough - 2 * near + far;
      return Math.abs(bend) < gentle * spacing ? near - bend / 2 : near;
    };
    return this.rise(bent(alongX, 1, width), bent(alongY, row, height), 1);
  }

  /** Brings the slope at a place back within bounds, unless the front lies between it and a neighbour. */
  restore(place: number): void {
    const { values } = this;
    const side = values[place] > 0 ? 1 : -1;
    const alongX = this.nearer(place, 1, side);
    const alongY = this.nearer(place, this.row, side);
    if (alongX > 0 && alongY > 0) values[place] = side * this.bounded(side * values[place], alongX, alongY);
    // Fast fuel must not sink out of the band while slow fuel beside it has yet to burn.
    else values[place] = Math.max(values[place], -steepest * Math.max(this.width, this.height));
  }

  /**
   * For a place that the front has just come next to. If its fuel is slower or faster than that behind it, it has lost
   * track of its distance, and must count from here.
   */
  expose(place: number): void {
    const alongX = this.nearer(place, 1, 1);
    const alongY = this.nearer(place, this.row, 1);
    // How far a neighbour has overshot says nothing about this fuel.
    const most = this.rise(Math.max(0, alongX), Math.max(0, alongY), steepest);
    this.values[place] = Math.min(most, Math.max(this.values[place], this.rise(alongX, alongY, flattest)));
  }

  private bounded(depth: number, alongX: number, alongY: number): number {
    const slopeX = Math.max(0, depth - alongX) / this.width;
    const slopeY = Math.max(0, depth - alongY) / this.height;
    const slope = Math.sqrt(slopeX * slopeX + slopeY * slopeY);
    return slope >= flattest && slope <= steepest
      ? depth
      : this.rise(alongX, alongY, slope < 1 ? flattest : steepest);
  }
}
