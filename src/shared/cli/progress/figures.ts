// What a progress display says, apart from where and when it is drawn.

import { formatCount, formatSize } from '../../base';
import type { Totals } from '../../engine';

export interface Snapshot extends Totals {
  seconds: number;
  cpuSeconds: number;
  memoryBytes: number;
  filesDone: number;
  files: number;
  /** The share of the compressed bytes that is behind us. Unknown when an input is a pipe. */
  fraction?: number;
  countsLines: boolean;
}

/** Rows of figures. Rates are over the time since `earlier`. */
export function figures(now: Snapshot, earlier: Snapshot): string[][] {
  const rate = (name: keyof Totals | 'cpuSeconds'): number =>
    (now[name] - earlier[name]) / Math.max(1e-3, now.seconds - earlier.seconds);
  const { fraction, countsLines } = now;
  const left = fraction ? formatDuration((now.seconds * (1 - fraction)) / fraction) : '-:--';
  return [
    [
      ...(fraction === undefined ? [] : [`${Math.floor(100 * fraction)}%`]),
      `${formatCount(now.filesDone)}/${formatCount(now.files)} files`,
      `${formatDuration(now.seconds)} elapsed`,
      `${left} left`,
    ],
    [
      `read ${formatSize(rate('bytesRead'))}/s`,
      `decoded ${formatSize(rate('bytesDecoded'))}/s`,
      `write ${formatSize(rate('bytesWritten'))}/s`,
      ...(countsLines ? [`${formatCount(Math.round(rate('lines')))} lines/s`] : []),
    ],
    [
      ...(countsLines ? [keptLines(now)] : []),
      `CPU ${Math.round(100 * rate('cpuSeconds'))}%`,
      `memory ${formatSize(now.memoryBytes)}`,
    ],
  ];
}

export function keptLines({ selected, lines }: Totals): string {
  return `kept ${formatCount(selected)} of ${formatCount(lines)} lines (${(lines && (100 * selected) / lines).toFixed(2)}%)`;
}

function formatDuration(seconds: number): string {
  const whole = Math.round(seconds);
  const pad = (part: number): string => String(part).padStart(2, '0');
  const minutes = Math.floor(whole / 60);
  return `${minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${pad(minutes % 60)}`}:${pad(whole % 60)}`;
}

/** The figures as lines of at most `width` characters, with a bar in the room that the first line leaves. */
export function layOut(rows: string[][], fraction: number | undefined, width: number): string[] {
  const [status, ...details] = rows.map((row) => row.join('  '));
  const room = Math.min(60, width - status.length - 3);
  const filled = Math.floor(room * (fraction ?? 0));
  const first = fraction === undefined || room < 5 ? rows[0] : [`[${'#'.repeat(filled).padEnd(room, '-')}] ${status}`];
  const rest =
    details.join('  ').length <= width || details.some(({ length }) => length > width)
      ? [rows.slice(1).flat()]
      : rows.slice(1);
  return [first, ...rest].flatMap((items) => flow(items, width));
}

function flow(items: string[], width: number): string[] {
  const lines: string[] = [];
  for (const item of items) {
    if (lines.length > 0 && lines[lines.length - 1].length + 2 + item.length <= width)
      lines.push(`${lines.pop()}  ${item}`);
    else lines.push(item.slice(0, width));
  }
  return lines;
}
