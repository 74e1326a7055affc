import { holdsHiddenHeat } from '../../core/enthalpy.js';
import type { ModelParts } from '../../core/declarations.js';
import type { Equations } from '../../core/equations.js';
import { type Formula, isZero, where } from '../../core/formula.js';
import { gradientValues } from '../../core/gradients.js';
import type { Grid } from '../../core/grid.js';
import { Engine, type EngineOptions, type Kernel } from '../kernel/engine.js';
import { type Buffer, type KernelDefinition, Load, type Variable } from '../kernel/stencil.js';
import { Workspace } from '../kernel/workspace.js';
import type { ConvolvedGround } from '../nonlocal/arrays.js';
import type { Beyond } from '../nonlocal/beyond.js';
import { axesOf, type Axis } from '../space/axes.js';
import { Cell, type Discretisation } from '../space/cell.js';
import { createConvolutions, resultsOf, sourceIn } from '../space/convolutions.js';
import { differentiatedFields } from '../space/differences.js';
import { type Frozen, Inputs, type Values } from '../space/inputs.js';
import type { Integrator } from '../time/integrator.js';
import { Method } from '../time/method.js';

export type Variables = Readonly<Record<string, Variable>>;

const none: readonly Buffer[] = [];

export function loadsOf(variables: Variables): Values {
  return Object.fromEntries(Object.entries(variables).map(([name, variable]) => [name, new Load(variable)]));
}

/** What solvers need of a model. */
export interface Physics {
  readonly equations: Equations;
  readonly parts: ModelParts;
}

/** A model on a grid. */
export interface Domain {
  readonly model: Physics;
  readonly grid: Grid;
  /** Those of the grid by default. */
  readonly axes?: readonly Axis[];
  /** Holds every symbol at one value, so that the medium is uniform and steady. */
  readonly frozen?: Frozen;
  /** Only if the grid is a window on wider ground, whose sources its convolutions feel. */
  readonly beyond?: Beyond;
  /** By default the memory holds the whole grid. */
  readonly arrangement?: Arrangement;
}

/** Memory that holds something other than just one whole grid. */
export interface Arrangement {
  readonly workspace: Workspace;
  readonly inputs: Inputs;
  /** Called once every array has been reserved, and before the memory is allocated. */
  complete(planned: PlannedStorage): void;
}

/** What there is of a storage before its memory is allocated. */
export type PlannedStorage = Pick<
  Storage,
  'methods' | 'current' | 'space' | 'cell' | 'workspace' | 'initialBiomass'
>;

/** How many temporaries a kernel of a model may need. */
export function temporariesFor(equations: Equations): number {
  const { fields, transports } = equations;
  const oblique = transports.filter(({ conductivity }) => !isZero(conductivity.xy));
  const forSlopes = 6 * differentiatedFields(equations).length + 14 * oblique.length;
  return 10 + 4 * fields.length + 6 * transports.length + forSlopes;
}

/** The arrays of a simulation, and the engine that works on them. */
export class Storage {
  readonly workspace: Workspace;
  readonly space: Discretisation;
  readonly engine: Engine;
  readonly methods: readonly Method[];
  /** The enthalpy and the fields. */
  readonly current: Variables;
  /** The same before the latest step. */
  readonly previous: Variables;
  readonly cell: Cell;
  /** Whether temperatures are in kelvin, and so must be positive. */
  readonly inKelvin: boolean;
  readonly arrival: Variable;
  readonly peak: Variable;
  /** Only where it defines the arrival time. */
  readonly initialBiomass?: Variable;
  /** By their symbols, the gradients that the bookkeeping after a step reads. It changes the state in place. */
  readonly gradients: Variables;
  /** For passing a field to or from a kernel, now and then. Until it is used, it takes no physical memory. */
  private readonly probe: Variable;
  private adoptProbe?: Kernel;
  private readonly ground: ConvolvedGround;
  private readonly fillSources: readonly { readonly whole: Kernel; readonly active: Kernel }[];
  /** The buffers of a step's stages, by the name of their variable. */
  readonly pools = new Map<string, Buffer[]>();

  constructor(
    { model, grid, axes = axesOf(grid), frozen, beyond, arrangement }: Domain,
    settings: EngineOptions & Pick<Discretisation, 'scheme' | 'ignition'>,
    integrators: readonly Integrator[],
    start: number,
  ) {
    const { equations } = model;
    const workspace = arrangement?.workspace ?? new Workspace(grid, temporariesFor(equations));
    const inputs =
      arrangement?.inputs ??
      new Inputs(equations, workspace, start, { positive: !model.parts.dimensionless }, frozen);
    const variable = (): Variable => ({ buffer: workspace.reserve() });
    const names = ['enthalpy', ...equations.fields.map(({ name }) => name)];
    this.workspace = workspace;
    this.inKelvin = !model.parts.dimensionless;
    const { scheme, ignition } = settings;
    this.ground = { workspace, axes, inputs, beyond, backend: settings.backend === 'js' ? 'js' : 'wasm' };
    const convolutions = createConvolutions(equations, this.ground);
    inputs.supply(resultsOf(convolutions, 0));
    this.space = {
      equations,
      grid,
      position: workspace.position,
      axes,
      inputs,
      convolutions,
      scheme,
      ignition,
    };
    this.current = Object.fromEntries(names.map((name) => [name, variable()]));
    this.previous = Object.fromEntries(names.map((name) => [name, { ...this.current[name] }]));
    this.cell = new Cell(this.space, loadsOf(this.current));
    this.arrival = variable();
    this.peak = variable();
    this.probe = variable();
    if (!equations.ignitionTemperature && !isZero(equations.biomass.source)) this.initialBiomass = variable();
    const recorded = [equations.biomass.source, ...equations.fields.flatMap(({ update }) => update ?? [])];
    this.gradients = gradientValues(this.cell.gradientsIn(...recorded), () => [variable(), variable()]);
    const spare = (name: string, index: number): Buffer => {
      const pool = this.pools.get(name) ?? [];
      this.pools.set(name, pool);
      return (pool[index] ??= workspace.reserve());
    };
    this.methods = integrators.map(
      (integrator) => new Method(integrator, this.space, this.cell.state, spare),
    );
    arrangement?.complete(this);
    this.engine = new Engine(workspace, settings, inputs);
    inputs.load(start);
    this.fillSources = convolutions.map((arrays) => {
      const define = (): KernelDefinition => ({ stores: [[arrays.source, sourceIn(this.cell, arrays)]] });
      return { whole: this.compile(define), active: this.compileActive(define) };
    });
  }

  /** Makes the convolutions those of the current state. The sources of skipped cells then stay as they are for a step. */
  convolve(): void {
    const { convolutions } = this.space;
    for (let index = 0; index < convolutions.length; index++) {
      this.fillSources[index][this.ground.columns === undefined ? 'whole' : 'active']();
      convolutions[index].convolve(0);
    }
  }

  /** Uses only the first cells of a line. */
  shorten(cells: number): void {
    this.engine.active.clear();
    this.engine.active.addStrip(0, cells, 0);
    this.ground.columns = cells;
  }

  /** Makes a method's results the current state. Doing it again undoes it. */
  swap({ end }: Method): void {
    for (const name in end) {
      const { buffer } = (end[name] as Load).source as Variable;
      const current = this.current[name].buffer;
      [current.address, buffer.address] = [buffer.address, current.address];
      this.previous[name].buffer = buffer;
    }
  }

  /** Copies the present values of some cells into every buffer of a step, so that steps can leave them out. */
  hold(west: number, east: number, south: number, north: number): void {
    for (const name in this.current) {
      for (const spare of this.pools.get(name) ?? none)
        this.workspace.copy(this.current[name].buffer, spare, west, east, south, north);
    }
  }

  /** The same for the whole grid, but only into the buffers that become current. */
  holdEnds(): void {
    const { workspace } = this;
    for (const name in this.current) {
      for (const end of new Set(
        this.methods.map(({ end }) => ((end[name] as Load).source as Variable).buffer),
      )) {
        workspace.copy(this.current[name].buffer, end, 0, workspace.columns, 0, workspace.rows);
      }
    }
  }

  compile(define: () => KernelDefinition): Kernel {
    return this.engine.compile(define);
  }

  /** A kernel for the cells that steps compute. */
  compileActive(define: () => KernelDefinition): Kernel {
    return this.engine.compile(define, this.engine.active);
  }

  read({ buffer }: Variable): Float64Array {
    return this.workspace.read(buffer);
  }

  write({ buffer }: Variable, values: number | Float64Array): void {
    this.workspace.write(buffer, values);
  }

  /** A function that returns the sum of a formula over the cells. */
  adder(formula: Formula): () => number {
    if (formula instanceof Load) return () => this.workspace.total((formula.source as Variable).buffer);
    const kernel = this.compile(() => ({ stores: [[this.probe, formula]] }));
    return () => {
      kernel();
      return this.workspace.total(this.probe.buffer);
    };
  }

  /** A function that returns the present values of a formula in every cell. */
  reader(formula: Formula): () => Float64Array {
    if (formula instanceof Load) return () => this.read(formula.source as Variable);
    const kernel = this.compile(() => ({ stores: [[this.probe, formula]] }));
    return () => {
      kernel();
      return this.read(this.probe);
    };
  }

  /** Gives each cell a temperature. A cell that has it already keeps its latent heat. */
  setTemperature(values: Float64Array): void {
    const { enthalpy } = this.current;
    if (!holdsHiddenHeat(this.space.equations)) return this.write(enthalpy, values);
    this.write(this.probe, values);
    this.adoptProbe ??= this.compile(() => {
      const { cell } = this;
      const wanted = new Load(this.probe);
      const differs = wanted.minus(cell.temperature).abs().above(0);
      // A cell that is given its ignition temperature must not be left a rounding error short of it.
      const nearest = cell.enthalpyAt(wanted);
      const short = wanted.above(new Cell(this.space, { ...cell.state, enthalpy: nearest }).temperature);
      const enough = where(short, nearest.plus(nearest.abs().times(4 * Number.EPSILON)), nearest);
      return { stores: [[enthalpy, where(differs, enough, cell.state.enthalpy)]] };
    });
    this.adoptProbe();
  }
}
