import type { BlockList } from '../kernel/blocks.js';
import { blockLength } from '../kernel/program.js';
import type { Storage } from '../mesh/storage.js';
import type { StageArrays } from './arrays.js';

/** On the ground that a step skipped, each of its stages is the state itself. This keeps their arrays so. */
export class HeldStages {
  private readonly stages: readonly StageArrays[];
  private readonly across: number;
  /** 1 for the tiles whose stages are not held. */
  private computed: Uint8Array;
  private blocks?: BlockList;

  constructor(
    private readonly storage: Storage,
    stages: readonly StageArrays[],
  ) {
    const { columns, tileWidth, tileCount } = storage.workspace;
    this.stages = [...new Set(stages)].filter(({ pool }) => pool in storage.current);
    this.across = Math.ceil(columns / tileWidth);
    this.computed = new Uint8Array(tileCount).fill(1);
  }

  /** Call with the blocks of each step, when its start is the current state. */
  follow(blocks: BlockList): void {
    if (blocks === this.blocks) return;
    const { workspace, current } = this.storage;
    const { columns, rows, tileWidth, blockHeight } = workspace;
    const { integers } = blocks;
    const computed = new Uint8Array(this.computed.length);
    for (let at = 0; at < integers.length; at += blockLength) {
      const first = (integers[at + 1] / blockHeight) * this.across + integers[at] / tileWidth;
      computed.fill(1, first, first + Math.ceil(integers[at + 2] / tileWidth));
    }
    for (let tile = 0; tile < computed.length; tile++) {
      if (computed[tile] || !this.computed[tile]) continue;
      const west = (tile % this.across) * tileWidth;
      const south = Math.floor(tile / this.across) * blockHeight;
      const east = Math.min(columns, west + tileWidth);
      const north = Math.min(rows, south + blockHeight);
      for (const { pool, value } of this.stages)
        workspace.copy(current[pool].buffer, value.buffer, west, east, south, north);
    }
    this.computed = computed;
    this.blocks = blocks;
  }
}
