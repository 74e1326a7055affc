/** What has no true gradient. */
import { evaluate, namesIn, nodesOf } from '../../core/algebra.js';
import { convolutionsIn } from '../../core/convolution.js';
import { temperatureFromEnthalpy } from '../../core/enthalpy.js';
import { type Equations, formulasOfEquations, localFormulas, variesInTime } from '../../core/equations.js';
import { WildfireError } from '../../core/errors.js';
import { type Formula, isZero } from '../../core/formula.js';
import { gradientsIn } from '../../core/gradients.js';
import { uniformValue } from '../../core/resolve.js';
import { componentsOf, isZeroTensor } from '../../core/tensor.js';
import type { RunProblem } from '../run/refined-run.js';
import { differentiatedFields } from '../space/differences.js';
import type { Method } from '../time/method.js';
import { coefficientsOf, comparisonsOfState, flagsOf, isChoice, isConstantInStep } from './jumps.js';

const smoothly = 'Write it with min, max or tanh';

export function noGradient(label: string, reason: string, remedy: string): WildfireError {
  return new WildfireError(
    'not-applicable',
    `${label}: the run has no gradient, because ${reason}. ${remedy}.`,
  );
}

export function holdsCall(...formulas: Formula[]): boolean {
  return nodesOf(...formulas).some(({ operation }) => operation === 'call');
}

function checkSwitch({ label, model: { equations }, settings }: RunProblem): void {
  const pointwise =
    'a pointwise switch makes the result a staircase, whose slope misses the motion of the front';
  if (equations.maximumTemperature)
    throw noGradient(
      label,
      `the temperature is capped, which makes every switch pointwise, and ${pointwise}`,
      'Use differences of whole runs',
    );
  if (!equations.ignitionTemperature) return;
  if (settings.ignition === 'pointwise')
    throw noGradient(label, pointwise, "Use ignitionSwitch: 'subcell', which is the default");
  if (isZeroTensor(equations.conductivity))
    throw noGradient(
      label,
      `no heat is conducted, which makes the switch pointwise, and ${pointwise}`,
      'Add diffusion',
    );
}

function checkJumps(label: string, equations: Equations): void {
  const { fields, convolutions } = equations;
  const elsewhere = [
    ...coefficientsOf(equations),
    ...convolutions.map(({ source }) => source),
    ...fields.map(({ initial }) => initial),
  ];
  const changing = [
    'temperature',
    ...fields.filter((field) => field.update || !isConstantInStep(field)).map(({ name }) => name),
  ];
  const changes = (node: Formula): boolean =>
    gradientsIn(equations, node).length > 0 || changing.some((name) => namesIn(node).has(name));
  if (comparisonsOfState(equations, ...elsewhere).some(changes))
    throw noGradient(
      label,
      'a coefficient, a default or the source of a convolution compares a field with something, and so may jump',
      smoothly,
    );
  const updates = fields.flatMap(({ update }) => update ?? []);
  for (const node of comparisonsOfState(equations, ...localFormulas(equations), ...updates)) {
    if (
      variesInTime(equations, node) ||
      gradientsIn(equations, node).length > 0 ||
      convolutionsIn(equations, node).length > 0
    )
      throw noGradient(
        label,
        'a comparison of the state holds a gradient, a convolution or something that varies in time',
        smoothly,
      );
  }
}

/** A flag's share is found in its own cell, so it must be all that jumps, and only there. */
function checkUpdates(label: string, equations: Equations): void {
  const { fields, transports, convolutions, latentHeat } = equations;
  const flags = flagsOf(equations);
  const updates = fields.flatMap(({ update }) => update ?? []);
  const compared = namesIn(...comparisonsOfState(equations, ...localFormulas(equations), ...updates));
  const other = fields.find(
    (field) => field.update && !isChoice(field) && (flags.includes(field) || compared.has(field.name)),
  );
  if (other)
    throw noGradient(
      label,
      `${other.name} jumps or is compared with something, and its update is more than a choice of numbers`,
      smoothly,
    );
  const passedOn = namesIn(
    ...convolutions.map(({ source }) => source),
    ...transports.flatMap(({ velocity, conductivity, capacity, conservative, carriesEnthalpy }) => [
      ...velocity,
      ...componentsOf(conductivity),
      ...(conservative ? [capacity] : []),
      ...(carriesEnthalpy ? latentHeat.map(({ heat }) => heat) : []),
    ]),
    ...fields.flatMap((field) => (field.update && !flags.includes(field) ? field.update : [])),
  );
  const differentiated = differentiatedFields(equations);
  const felt = flags.find(
    (field) => !isConstantInStep(field) || passedOn.has(field.name) || differentiated.includes(field.name),
  );
  if (felt)
    throw noGradient(
      label,
      `the flag ${felt.name} jumps, and it has a rate, or acts on more than the rates of its own cell`,
      smoothly,
    );
}

function checkLatentHeat({ label, model: { equations }, resume }: RunProblem): void {
  const uniform = (formula: Formula): number =>
    evaluate(formula, ({ name }) => uniformValue(equations, name) ?? NaN);
  const isSharp = equations.latentHeat.some(({ from, to }) => uniform(to.minus(from)) === 0);
  if (isSharp && (resume || !equations.velocity.every(isZero)))
    throw noGradient(
      label,
      'its enthalpy jumps with the temperature at a sharp change of phase',
      'Give the band of latent heat a width',
    );
}

/** Refuses a model or settings, before anything is allocated. */
export function checkDifferentiableRun(problem: RunProblem): void {
  const { label, model, settings } = problem;
  const { equations } = model;
  const [event] = equations.events;
  if (event)
    throw noGradient(
      label,
      `the operator '${event.operator}' has an event, which is code and not a formula`,
      'Leave it out, or use differences of whole runs',
    );
  if (holdsCall(...formulasOfEquations(equations)))
    throw noGradient(
      label,
      'a source is a plain function, which the library cannot look into',
      'Write it as a formula',
    );
  checkSwitch(problem);
  if (settings.tolerance !== undefined)
    throw noGradient(
      label,
      'a tolerance moves the cells with the fire',
      'Leave it out, and choose the cells with requiredResolution',
    );
  const { fields, ambient, density, ignitionTemperature = ambient } = equations;
  const betweenSteps = fields.flatMap(({ initial, update }) => (update ? [initial, update] : [initial]));
  if (
    convolutionsIn(
      equations,
      ambient,
      density,
      ignitionTemperature,
      temperatureFromEnthalpy(equations),
      ...betweenSteps,
    ).length > 0
  )
    throw noGradient(
      label,
      'a convolution stands in an update, a default or a property of the fuel',
      'Put it in a source',
    );
  checkJumps(label, equations);
  checkUpdates(label, equations);
  checkLatentHeat(problem);
}

export function checkExplicit(label: string, { passes, integrator }: Method): void {
  if (passes.some(({ iterated, after }) => iterated || after))
    throw noGradient(
      label,
      `the integrator ${integrator.name} is not explicit`,
      'Leave out integrator, or use an explicit one',
    );
}
