/** What each thread of a pool runs, on this machine or in a cluster. */
export { greet, serve } from '../workflows/studies/serve.js';
