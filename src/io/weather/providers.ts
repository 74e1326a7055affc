/** What the exports of some providers mean by their headings, and leave unsaid. */
import { simplify } from './table.js';

export interface Provider {
  readonly name: 'fems' | 'synoptic' | 'iowa' | 'windNinja' | 'openMeteo';
  /** A simplified heading by which it is known. */
  readonly mark: RegExp;
  /** By role, simplified headings, of which the first that the file has serves. Each may imply a unit. */
  readonly headings: Partial<Record<string, readonly (readonly [heading: RegExp, unit?: string])[]>>;
}

const providers: readonly Provider[] = [
  // The FW21 format of the US fire danger rating system.
  { name: 'fems', mark: /^windazimuth/, headings: { windDirection: [[/^windazimuth/]] } },
  {
    name: 'synoptic',
    mark: /^windspeedset1d?$/,
    headings: {
      temperature: [[/^airtempset1d?$/]],
      humidity: [[/^relativehumidityset1d?$/]],
      wind: [[/^windspeedset1d?$/]],
      windDirection: [[/^winddirectionset1d?$/]],
      rain: [
        [/^precipintervalsset1d?$/],
        [/^precipaccumset1d?$/],
        [/^precipaccumonehourset1d?$/],
        [/^precipaccumsincelocalmidnightset1d?$/],
      ],
    },
  },
  // The Iowa Environmental Mesonet's archive of airports.
  {
    name: 'iowa',
    mark: /^(sknt|sped)$/,
    headings: {
      date: [[/^valid(utc)?$/]],
      temperature: [
        [/^tmpf$/, 'F'],
        [/^tmpc$/, 'C'],
      ],
      humidity: [[/^relh$/, 'percent']],
      wind: [
        [/^sknt$/, 'knots'],
        [/^sped$/, 'mph'],
      ],
      windDirection: [[/^drct$/]],
      rain: [
        [/^p01i$/, 'in'],
        [/^p01m$/, 'mm'],
      ],
    },
  },
  {
    name: 'windNinja',
    mark: /^speedunits/,
    headings: { wind: [[/^speed$/]], windDirection: [[/^direction(degrees)?$/]] },
  },
  {
    name: 'openMeteo',
    mark: /^(temperature2m|windspeed10m)/,
    headings: { rain: [[/^precipitation(mm|inch)$/]], station: [[/^locationid$/]] },
  },
];

export function providerOf(headings: readonly string[]): Provider | undefined {
  const keys = headings.map(simplify);
  return providers.find(({ mark }) => keys.some((key) => mark.test(key)));
}

/** WindNinja leaves the quote of its last heading open. */
export function closeHeadings(text: string): string {
  return text.replace(/^("Station_Name",[^\n]*,"date_time)(?=\n)/i, '$1"');
}
