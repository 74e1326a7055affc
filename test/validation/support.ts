// The tests of this folder run twice: in full under `npm run validate`, and as a sample with the integration tests.

export const isFull = process.env.TRIALS === 'full';

/** The number of seeded trials. A sample is the first of them. */
export const trialCount = ({ sample, full }) => (isFull ? full : sample);

/** The cases of a table. A sample leaves out the `others`. */
export const cases = ({ sample, others }) => (isFull ? [...sample, ...others] : sample);
