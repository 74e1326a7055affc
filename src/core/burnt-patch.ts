/**
 * Ground that is lit all at once: a disc, or a polygon of `[x, y]` corners in either order. All in m. It lights a PDE,
 * the gas and a front alike. On a 1D grid it is the interval `{ center: [x], radius }`.
 */
export type BurntPatch =
  | {
      readonly center: readonly number[];
      readonly radius: number;
      /** When it is lit, in s. At the start by default. */
      readonly time?: number;
    }
  | {
      readonly polygon: readonly (readonly number[])[];
      /** Unburnt islands within it, each a list of corners. */
      readonly holes?: readonly (readonly (readonly number[])[])[];
      /** When it is lit, in s. At the start by default. */
      readonly time?: number;
    };
