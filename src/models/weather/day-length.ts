// January to December. Canada's are tables 1 and 2 of Van Wagner and Pickett (1985); the rest are as in cffdrs 1.10.

/** Each band's southern limit, and its values. */
const duffBands: [above: number, hours: number[]][] = [
  [30, [6.5, 7.5, 9, 12.8, 13.9, 13.9, 12.4, 10.9, 9.4, 8, 7, 6]],
  [10, [7.9, 8.4, 8.9, 9.5, 9.9, 10.2, 10.1, 9.7, 9.1, 8.6, 8.1, 7.8]],
  [-10, [9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9]],
  [-30, [10.1, 9.6, 9.1, 8.5, 8.1, 7.8, 7.9, 8.3, 8.9, 9.4, 9.9, 10.2]],
  [-Infinity, [11.5, 10.5, 9.2, 7.9, 6.8, 6.2, 6.5, 7.4, 8.7, 10, 11.2, 11.8]],
];

const northernDrought = [-1.6, -1.6, -1.6, 0.9, 3.8, 5.8, 6.4, 5, 2.4, 0.4, -1.6, -1.6];

/** The effective day length of the DMC, L_e, in hours. January is month 1. */
export function duffDayLength(month: number, latitude: number): number {
  return duffBands.find(([above]) => latitude > above)![1][month - 1];
}

/** The day-length adjustment of the DC, L_f. */
export function droughtDayLength(month: number, latitude: number): number {
  if (latitude > 20) return northernDrought[month - 1];
  return latitude > -20 ? 1.4 : northernDrought[(month + 5) % 12];
}
