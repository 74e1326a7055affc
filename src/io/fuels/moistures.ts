/** FARSITE's file of moistures by fuel model (.fms), which may also be a section of its inputs file. */
import { describe } from '../../core/errors.js';
import { fuelClasses } from '../../models/spread/fuel-models.js';
import { farsiteInputs, linesOf } from '../farsite-inputs.js';
import { badFile, decodeText, parseDecimal } from '../text.js';

const label = 'loadFuels';
const section = 'FUEL_MOISTURES_DATA';
/** In %. They leave out fractions, which would pass for very dry fuel. */
const ranges = { dead: [1, 100], live: [10, 500] };

/** Whether a file of FARSITE's inputs has such a section. */
export function holdsMoistures(bytes: Uint8Array): boolean {
  return farsiteInputs(decodeText(bytes).replace(/\r\n?/g, '\n')).section(section).length > 0;
}

/** By the number of the fuel model, the fractions in the order of `fuelClasses`. Number 0 stands for all others. */
export function readMoistures(text: string): Map<number, number[]> {
  const inputs = farsiteInputs(text.replace(/\r\n?/g, '\n'));
  const all = inputs.entry(section) === undefined ? linesOf(text) : inputs.section(section);
  const first = all.findIndex(({ cells }) => /^\d+$/.test(cells[0]));
  if (first < 0) throw badFile(label, 'the file has no row of moistures, such as 0 6 7 8 60 90');
  const table = new Map<number, number[]>();
  for (const { number, cells } of all.slice(first)) {
    // A seventh value is the 1000-hour fuel's, which does not carry a front.
    if (!/^\d+$/.test(cells[0]) || cells.length < 6 || cells.length > 7)
      throw badFile(
        label,
        `row ${number} should be a fuel model and its five moistures in per cent, such as 0 6 7 8 60 90, but is ${describe(cells.join(' '))}`,
      );
    const fractions = fuelClasses.map((name, index) => {
      const [minimum, maximum] = ranges[name.startsWith('dead') ? 'dead' : 'live'];
      const percent = parseDecimal(cells[index + 1].replace(/%$/, '')) ?? NaN;
      if (percent >= minimum && percent <= maximum) return percent / 100;
      throw badFile(
        label,
        `row ${number}, column ${index + 2} (${name}) is ${describe(cells[index + 1])}. Give it in per cent, from ${minimum} to ${maximum}`,
      );
    });
    const earlier = table.get(Number(cells[0]));
    if (earlier && earlier.join() !== fractions.join())
      throw badFile(
        label,
        `row ${number} gives fuel model ${cells[0]} other moistures than a row above. Keep one`,
      );
    table.set(Number(cells[0]), fractions);
  }
  return table;
}
