// Each pair of a subject and a tool that gives no value, and why. The manual's table is written from this list.
const nonLocal = ['`phyFire`, with unlike flames', '`spotting`'];
const analyses = ['Sensitivity', 'Fixed points', 'Wave', 'Hierarchy', 'Critical size'];

/** `subjects` are names or kinds. The tool must throw an error with that `code` and `message`. */
export const refusals = [
  {
    subjects: nonLocal,
    tools: ['Point', 'Sensitivity', 'Fixed points', 'Wave', 'Tolerance'],
    code: 'not-applicable',
    message: /(flameRadiation|spotting)'? is (a non-local source|not local)/,
    reason: 'Firebrands, and flames that differ or lean, are events, which need one whole grid.',
  },
  {
    subjects: ['`phyFire`, with unlike flames'],
    tools: ['Critical size'],
    code: 'not-applicable',
    message: /flameLength varies in/,
    reason: 'A critical size is that of a fuel which is the same everywhere and at all times.',
  },
  {
    subjects: ['`phyFire`', '`convolution`'],
    tools: ['Tolerance'],
    code: 'not-applicable',
    message: /a convolution works on the whole grid/,
    reason: 'A convolution needs one whole grid. Choose its cells with `requiredResolution`.',
  },
  {
    subjects: ['`degradation`'],
    tools: ['Wave'],
    code: 'not-applicable',
    message: /water changes at the ambient temperature/,
    reason: 'Its fuel dries slowly at any temperature, so the ground ahead of a front is never at rest.',
  },
  {
    subjects: ['`subgridFuel`'],
    tools: ['Wave', 'Landscape', 'Critical size'],
    code: 'not-applicable',
    message: /heat alone does not light the fuel/,
    reason:
      'Its fuel dries by an update after each step, which a steady wave cannot express, and a plane front on a strip cannot be lit.',
  },
  {
    subjects: ['`subgridFuel`'],
    tools: ['Sensitivity'],
    code: 'not-applicable',
    message: /an update of the model acts all the time/,
    reason: 'That update has no exact derivative. Take differences of `lumpedBurn`.',
  },
  {
    subjects: nonLocal,
    tools: ['Gradient'],
    code: 'not-applicable',
    message: /has an event, which is code/,
    reason: 'An event is code, which cannot be differentiated.',
  },
  {
    subjects: ['`phyFire`'],
    tools: ['Gradient'],
    code: 'not-applicable',
    message: /the temperature is capped/,
    reason: 'Its capped temperature makes the switch pointwise, so the result is a staircase.',
  },
  {
    subjects: ['`subgridFuel`'],
    tools: ['Gradient'],
    code: 'not-applicable',
    message: /the run has no gradient/,
    reason: 'Its update after each step makes a temperature jump.',
  },
  {
    subjects: ['gas', 'growth'],
    tools: [...analyses, 'Gradient', 'Filter', 'Landscape'],
    code: 'invalid-value',
    message: /must be a model.* is solved by (simulateSystem|growVegetation)/,
    reason: 'The tool takes only a model of the heat balance.',
  },
  {
    subjects: ['law'],
    tools: ['Point', 'Gradient', 'Filter', ...analyses],
    code: 'invalid-value',
    message: /must be a model.* is solved by levelSetFront/,
    reason: 'A spread law states a speed, and has no fields.',
  },
  {
    subjects: ['gas', 'law'],
    tools: ['Tolerance'],
    code: 'unknown-option',
    message: /no option 'tolerance'/,
    reason: 'Its solver stays on the grid that it is given.',
  },
  {
    subjects: ['growth'],
    tools: ['Sensors'],
    code: 'unknown-option',
    message: /no option 'sensors'/,
    reason: 'Each cell of vegetation grows by itself, so a point between cells has no history. Use `saveAt`.',
  },
  {
    subjects: ['law'],
    tools: ['LaTeX'],
    message: /toLatex is not a function/,
    reason: 'A spread law is code and not formulas, so it has no `toLatex`.',
  },
];

export function refusalOf({ name, kind }, tool) {
  return refusals.find(
    ({ subjects, tools }) => tools.includes(tool) && (subjects.includes(name) || subjects.includes(kind)),
  );
}
