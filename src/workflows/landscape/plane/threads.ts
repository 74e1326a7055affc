import { coreCount, loadNodeModule } from '../../../core/host.js';
import { awaited, type Steps } from '../../../core/steps.js';
import type { Session } from '../../../execution/executor.js';
import { openPool } from '../../../execution/pool.js';
import type { Knot, Knots } from './knots.js';
import type { Wanted } from './supply.js';
import { readTableOutcome, type TableSource, writeTableJob } from './table-job.js';

/** How long the calling thread waits before it looks whether it has been cancelled, in ms. */
const patience = 50;

/** Threads that solve the fronts of tables. Each keeps to its own waves, since it starts one from another. */
export class TableThreads {
  private readonly owners = new Map<Knots, Map<string, number>>();
  private turn = 0;

  private constructor(
    private readonly source: TableSource,
    private readonly sessions: readonly Session[],
  ) {}

  /** Nothing, where threads are of no use or cannot be had. A study's threads are busy already. */
  static async open(source: TableSource): Promise<TableThreads | undefined> {
    if (!(await loadNodeModule('worker_threads'))?.isMainThread || coreCount() < 2) return undefined;
    const opened = await Promise.allSettled(Array.from({ length: coreCount() }, () => openPool(1)));
    const sessions = opened.flatMap((each) => (each.status === 'fulfilled' ? [each.value] : []));
    return sessions.length > 0 ? new TableThreads(source, sessions) : undefined;
  }

  private ownerOf(table: Knots, knot: Knot): number {
    const owners = this.owners.get(table) ?? new Map<string, number>();
    const family = (table.isSimulated ? knot : table.firstOnWayTo(knot)).join();
    const owner = owners.get(family) ?? this.turn++ % this.sessions.length;
    this.owners.set(table, owners.set(family, owner));
    return owner;
  }

  /** What a thread fails to solve is left for the caller. */
  *solve(wanted: Wanted, onSolved: () => void, checkCancelled: () => void): Steps<void> {
    let arrived = 0;
    const jobs = [...wanted].flatMap(([table, knots]) =>
      this.sessions.map(async (session, owner) => {
        const share = [...knots.values()].filter((knot) => this.ownerOf(table, knot) === owner);
        if (share.length === 0) return;
        const fronts = readTableOutcome(await session.run(writeTableJob(this.source, table, share)));
        fronts?.forEach((front, index) => table.add(share[index], front));
        arrived += fronts?.length ?? 0;
      }),
    );
    const all = Promise.allSettled(jobs).then(() => true);
    for (let isDone = false; !isDone;) {
      let timer: ReturnType<typeof setTimeout> | undefined;
      const pause = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, patience, false)));
      isDone = yield* awaited(Promise.race([all, pause]));
      clearTimeout(timer);
      for (; arrived > 0; arrived--) onSolved();
      checkCancelled();
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.sessions.map((session) => session.close()));
  }
}
