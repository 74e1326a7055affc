/** What waits in a {@link Queue}. */
export interface Waiting {
  /** When it is due. */
  due: number;
  /** Breaks ties, so that the order does not depend on the queue's history. */
  readonly index: number;
  /** Its place in the queue, or −1. */
  position: number;
}

const precedes = (first: Waiting, second: Waiting): boolean =>
  first.due < second.due || (first.due === second.due && first.index < second.index);

/** A binary heap whose items can change their times. */
export class Queue<Item extends Waiting> {
  private readonly items: Item[] = [];

  get first(): Item | undefined {
    return this.items[0];
  }

  /** Adds an item, or moves it after its time has changed. */
  update(item: Item): void {
    const items = this.items;
    let position = item.position < 0 ? items.push(item) - 1 : item.position;
    while (position > 0 && precedes(item, items[(position - 1) >> 1])) {
      const parent = (position - 1) >> 1;
      this.put(items[parent], position);
      position = parent;
    }
    for (let child = 2 * position + 1; child < items.length; child = 2 * position + 1) {
      if (child + 1 < items.length && precedes(items[child + 1], items[child])) child++;
      if (!precedes(items[child], item)) break;
      this.put(items[child], position);
      position = child;
    }
    this.put(item, position);
  }

  private put(item: Item, position: number): void {
    this.items[position] = item;
    item.position = position;
  }

  remove(item: Item): void {
    if (item.position < 0) return;
    const moved = this.items.pop() as Item;
    if (moved !== item) {
      this.put(moved, item.position);
      this.update(moved);
    }
    item.position = -1;
  }
}
