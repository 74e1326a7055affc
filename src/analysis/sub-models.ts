/** Sub-models that leave out a process, whichever operators have a share in it. */
import { Formula } from '../core/formula.js';
import { Model } from '../core/model.js';
import { checkRemovable, unmetNeeds } from '../core/needs.js';
import { createOperator, type Operator, type Source } from '../core/operator.js';
import { mapValues } from '../core/records.js';
import { switched } from '../numerics/point/uniform.js';

function withOperators(model: Model, change: (operator: Operator) => Operator): Model {
  return new Model({ ...model.parts, operators: model.operators.map(change).map(createOperator) });
}

/** No field is carried: not the heat, nor flames, oxygen or a gas. */
export function withoutAdvection(model: Model): Model {
  return withOperators(model, ({ transport, ...operator }) => ({
    ...operator,
    velocity: undefined,
    transport: transport && mapValues(transport, (each) => ({ ...each, velocity: undefined })),
  }));
}

/** Whatever its kind is called, an operator that changes the biomass burns it. */
function isReaction({ kind, sources = {} }: Operator): boolean {
  return kind === 'reaction' || 'biomass' in sources;
}

/** Without this one alone, even if its name is also the kind of others. */
export function withoutOperator(model: Model, removed: Operator): Model {
  const operators = model.operators.filter((operator) => operator !== removed);
  checkRemovable([removed], operators, model.parts.declarations);
  return new Model({ ...model.parts, operators });
}

/** Nothing burns. The fields of the reactions stay, at rest, since other operators may read them. */
export function withoutCombustion(model: Model): Model {
  const others = model.operators.filter((operator) => !isReaction(operator));
  const unlit = (source: Source): Source => (source instanceof Formula ? switched(source, false) : source);
  return withOperators(model, (operator) => {
    const { name, kind, fields, heating = 0, sources = {} } = operator;
    const isIdle = isReaction(operator) || unmetNeeds(operator, others).some(([need]) => need === 'reaction');
    return isIdle
      ? { name, kind, fields }
      : { ...operator, heating: unlit(heating), sources: mapValues(sources, unlit) };
  });
}

/** For checking a state, which the events have no say in. */
export function withoutEvents(model: Model): Model {
  return withOperators(model, (operator) => ({ ...operator, events: undefined }));
}
