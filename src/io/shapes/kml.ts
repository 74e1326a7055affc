/** Google Earth's KML. togeojson reads it; what that library passes over in silence is checked here. */
import { describe } from '../../core/errors.js';
import { badFile } from '../text.js';
import { shapesOfFeature } from './geojson.js';
import type { Layer } from './shape.js';

export const isKml = (text: string): boolean => /^\s*</.test(text) && /<(\w+:)?(kml|Placemark)\b/.test(text);

/** Google Earth allows spaces beside the commas of a position. */
function tidyCoordinates(label: string, text: string): string {
  return text.replace(/(?<=<coordinates>)[^<]*/g, (list, offset: number) => {
    const tidy = list
      .split(',')
      .map((part) => part.trim())
      .join();
    const bad = tidy.split(/\s+/).find((position) => {
      const numbers = position
        .replace(/,$/, '')
        .split(',')
        .map((part) => (part ? Number(part) : NaN));
      const [longitude, latitude] = numbers;
      const isPlace = Math.abs(longitude) <= 360 && Math.abs(latitude) <= 180;
      return position !== '' && !(isPlace && numbers.length <= 3);
    });
    if (bad === undefined) return tidy;
    const line = text.slice(0, offset).split('\n').length;
    throw badFile(
      label,
      `the coordinates from line ${line} hold ${describe(bad)}. Write each position as longitude,latitude in degrees, with decimal points`,
    );
  });
}

/** Comments and descriptions may hold anything. Their lines stay, so that messages count rightly. */
const withoutFreeText = (text: string): string =>
  text.replace(/<!--[^]*?(-->|$)|<description\b[^>/]*>[^]*?(<\/description>|$)/g, (part) =>
    part.replace(/[^\n]/g, ''),
  );

export async function readKml(label: string, contents: string): Promise<Layer> {
  const text = withoutFreeText(contents.replace(/<(\/?)(?!gx:)\w+:/g, '<$1'));
  if (
    !/<\/(kml|Document|Folder|Placemark)>\s*$/.test(text) ||
    (/<kml\b/.test(text) && !text.includes('</kml>'))
  )
    throw badFile(
      label,
      `the KML breaks off in line ${text.trimEnd().split('\n').length}. Copy or save it again`,
    );
  const [{ DOMParser }, { kmlGen }] = await Promise.all([import('linkedom'), import('@tmcw/togeojson')]);
  const document = new DOMParser().parseFromString(tidyCoordinates(label, text), 'text/xml');
  const placemarks = document.getElementsByTagName('Placemark').length;
  // After the placemarks come the outlines of pictures and links.
  const features = [...kmlGen(document)].slice(0, placemarks);
  if (placemarks === 0 && text.includes('<NetworkLink'))
    throw badFile(
      label,
      'the KML only links to another file. Open it in Google Earth, and save the places that it shows',
    );
  const shapes = features.flatMap(({ geometry, properties }, index) => {
    const name: unknown = properties?.name;
    const where = `placemark ${index + 1}${name ? ` (${describe(name)})` : ''}`;
    return shapesOfFeature(where, geometry, properties ?? {});
  });
  return { shapes };
}
