import { createServer } from 'node:net';
import { box, createGrid, inProcess } from 'wildfire-pde';

/** A 1D fire that takes a few milliseconds. */
export const small = {
  grid: createGrid({ size: [40], cells: [80] }),
  initial: { temperature: box({ from: [8], to: [12], inside: 700, outside: 300 }) },
  until: 30,
};

export const here = { ...small, executor: inProcess() };

/** A port of the loopback interface on which nothing listens. */
export async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}
