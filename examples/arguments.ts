/** The numbers of a command-line option, between commas. */
export function numbers(option: string, text: string, count: number): number[] {
  const values = text.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));
  if (values.length === count && values.every(Number.isFinite)) return values;
  throw new Error(
    `--${option} takes ${count === 1 ? 'a number' : 'two numbers with a comma between'}, not "${text}".`,
  );
}
