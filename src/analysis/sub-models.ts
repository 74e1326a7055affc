/** Sub-models that leave out a process, whichever operators have a share in it. */
import { Formula } from '../core/formula.js';
import { Model } from '../core/model.js';
import { unmetNeeds } from '../core/needs.js';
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

/** Nothing burns. The fields of the reactions stay, at rest, since other operators may read them. */
export function withoutCombustion(model: Model): Model {
  const others = model.operators.filter(({ kind }) => kind !== 'reaction');
  const unlit = (source: Source): Source => (source instanceof Formula ? switched(source, false) : source);
  return withOperators(model, (operator) => {
    const { name, kind, fields, heating = 0, sources = {} } = operator;
    const isIdle = kind === 'reaction' || unmetNeeds(operator, others).some(([need]) => need === 'reaction');
    return isIdle
      ? { name, kind, fields }
      : { ...operator, heating: unlit(heating), sources: mapValues(sources, unlit) };
  });
}

/** For checking a state, which the events have no say in. */
export function withoutEvents(model: Model): Model {
  return withOperators(model, (operator) => ({ ...operator, events: undefined }));
}
