/** From the cotangents of a model's symbols to a slope for each parameter, in the shape of its value. */
import { describe, WildfireError } from '../../core/errors.js';
import { suggest } from '../../core/checks.js';
import { type Field, toField } from '../../core/field.js';
import { Formula } from '../../core/formula.js';
import type { Model } from '../../core/model.js';
import { type Declaration, formulasInValue } from '../../core/parameter.js';
import { entrySymbols, isTensorParameter } from '../../core/tensor-parameters.js';
import type { Component } from '../../core/varying.js';
import type { Storage } from '../mesh/storage.js';
import { transposedSlope } from '../space/slope.js';
import type { AdjointArrays } from './arrays.js';
import { foldGhosts } from './ghosts.js';
import { symbolsPlacingJumps } from './jumps.js';

/**
 * A slope by a parameter, in the shape of its value: a number, a field with the slope by each cell's value, or an array
 * of those for a vector or a tensor.
 */
export type ParameterSlope = number | Field | readonly ParameterSlope[];

/** Whether all of a value is written out in the equations, so that only the parameters within it have slopes. */
function isWrittenOut({ value }: Declaration): boolean {
  return formulasInValue(value).length === [value].flat(2).length;
}

/** The parameters of some names, or else all that have a slope. */
export function parametersNamed(label: string, { parts }: Model, names?: readonly string[]): Declaration[] {
  const { declarations } = parts;
  if (!names) return [...declarations.values()].filter((each) => !isWrittenOut(each));
  return [...new Set(names)].map((name) => {
    const declaration = declarations.get(name);
    if (!declaration) {
      const remedy = suggest(String(name), [...declarations.keys()]);
      throw new WildfireError(
        'unknown-parameter',
        `${label}: there is no parameter ${describe(name)}. ${remedy}`,
      );
    }
    if (!isWrittenOut(declaration)) return declaration;
    throw new WildfireError(
      'not-applicable',
      `${label}: ${name} is a formula, so only the parameters in it have slopes. Name those, or set it to a number or a map.`,
    );
  });
}

export class SlopeReader {
  private readonly placing: ReadonlySet<string>;

  constructor(
    private readonly storage: Storage,
    private readonly arrays: AdjointArrays,
  ) {
    this.placing = symbolsPlacingJumps(storage.space.equations);
  }

  private ofSymbol(name: string): Component {
    const { storage, arrays } = this;
    const map = storage.space.inputs.buffers.get(name);
    const cotangent = map ? arrays.constants.get(map) : arrays.sums.get(name);
    if (!cotangent) return 0;
    if (!map) return this.placing.has(name) ? NaN : arrays.total(cotangent);
    foldGhosts(storage.workspace, cotangent.buffer);
    return this.placing.has(name) ? storage.read(cotangent).fill(NaN) : storage.read(cotangent);
  }

  /** With what it gets through its gradient, as the terrain does. */
  private ofScalar(name: string): Component {
    const { grid } = this.storage.workspace;
    const ofGradient = ['dx', 'dy'].slice(0, grid.cells.length).flatMap((part, axis) => {
      const values = this.ofSymbol(`${name}.${part}`);
      return typeof values === 'number' ? [] : [transposedSlope(values, grid, axis)];
    });
    return ofGradient.reduce<Component>(
      (own, more) => more.map((value, cell) => value + (typeof own === 'number' ? own : own[cell])),
      this.ofSymbol(name),
    );
  }

  private shaped(slope: Component, value: unknown, share = 1): number | Field {
    const { grid } = this.storage.workspace;
    if (value instanceof Formula) return NaN;
    if (typeof slope === 'number') return share * slope;
    if (typeof value === 'number') return share * slope.reduce((total, each) => total + each, 0);
    return toField(
      slope.map((each) => share * each),
      grid.cells,
    );
  }

  private ofTensor(declaration: Declaration): ParameterSlope {
    const symbols = [entrySymbols(declaration)].flat(2);
    const values = [declaration.value].flat(2);
    // An entry that stands on both sides of the diagonal has half of its slope on each. Zeros there leave no terms.
    const slopes = symbols.map(({ name }, index) =>
      name
        ? this.shaped(
            this.ofScalar(name),
            values[index],
            1 / symbols.filter((each) => each.name === name).length,
          )
        : NaN,
    );
    return slopes.length === 2 ? slopes : [slopes.slice(0, 2), slopes.slice(2)];
  }

  of(declaration: Declaration): ParameterSlope {
    const { name, value, isVector } = declaration;
    if (isTensorParameter(declaration)) return this.ofTensor(declaration);
    if (!isVector) return this.shaped(this.ofScalar(name), value);
    const { length } = this.storage.workspace.grid.cells;
    if (typeof value === 'number' && length === 1) return this.shaped(this.ofSymbol(`${name}.x`), value);
    const parts: readonly unknown[] = Array.isArray(value) ? value : Array<unknown>(length).fill(value);
    return parts.map((part, axis) => this.shaped(this.ofSymbol(`${name}.${'xy'[axis]}`), part));
  }
}
