import { workerCommand } from '../execution/cluster/worker-command.js';

/** Runs the command `wildfire-pde`, and ends the process. */
export function main(args: string[]): void {
  workerCommand(args).then(
    () => process.exit(0),
    (error: Error) => {
      console.error(error.message);
      process.exit(1);
    },
  );
}
