/**
 * Replaces each NaN by a smooth continuation of the values around it. Gaps are filled ring by ring with the mean of
 * their known neighbours, and then relaxed towards Laplace's equation, which makes no new peaks and no cliffs.
 */
export function fillSmoothly(values: Float64Array, columns: number): void {
  const neighbours = (cell: number): number[] => {
    const column = cell % columns;
    const around = [
      column > 0 ? cell - 1 : -1,
      column < columns - 1 ? cell + 1 : -1,
      cell - columns,
      cell + columns,
    ];
    return around.filter((other) => other >= 0 && other < values.length);
  };
  const isKnown = (cell: number): boolean => !Number.isNaN(values[cell]);
  const mean = (cells: number[]): number =>
    cells.reduce((total, cell) => total + values[cell], 0) / cells.length;

  const filled: [cell: number, around: number[]][] = [];
  let ring: number[] = [];
  values.forEach((value, cell) => {
    if (Number.isNaN(value) && neighbours(cell).some(isKnown)) ring.push(cell);
  });
  while (ring.length > 0) {
    const means = ring.map((cell) => mean(neighbours(cell).filter(isKnown)));
    ring.forEach((cell, index) => {
      values[cell] = means[index];
      filled.push([cell, neighbours(cell)]);
    });
    ring = [...new Set(ring.flatMap(neighbours))].filter((cell) => !isKnown(cell));
  }
  for (let sweep = 0; sweep < 100; sweep++) for (const [cell, around] of filled) values[cell] = mean(around);
}
