import { workerCommand } from '../execution/cluster/worker-command.js';

const usage = `Usage: wildfire-pde COMMAND [options]

  wildfire-pde spread --fuel FILE --ignition LON,LAT …   burns a landscape, and writes maps of the fire
  wildfire-pde worker --redis URL …                      runs the members of studies that others queue

Add --help to a command for its options.`;

async function dispatch(args: string[]): Promise<void> {
  // Loaded on demand, so that a worker starts without the readers and the plots.
  if (args[0] === 'spread') return (await import('./spread.js')).spreadCommand(args.slice(1));
  if (args.includes('worker')) return workerCommand(args);
  if (!args.some((arg) => ['--help', '-h', 'help'].includes(arg))) throw new Error(usage);
  console.log(usage);
}

/** Runs the command `wildfire-pde`, and ends the process. */
export function main(args: string[]): void {
  dispatch(args).then(
    () => process.exit(0),
    (error: Error) => {
      console.error(error.message);
      process.exit(1);
    },
  );
}
