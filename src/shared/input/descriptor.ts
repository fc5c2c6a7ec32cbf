import { closeSync, fstatSync, openSync } from 'node:fs';
import { eagerReader, readFully, readLater, readNow, ZjError } from '../base';
import type { LocalFile, Source } from '../codec';

/** A file by its path, or a descriptor that is open already and stays so. */
export function descriptorSource(from: string | number, mayBlock: boolean): Source & { file?: LocalFile } {
  const fd = typeof from === 'number' ? from : openSync(from, 'r');
  const stats = fstatSync(fd);
  const eager = stats.isFIFO() ? eagerReader(fd) : undefined;
  const close = (): void => {
    eager?.close();
    if (fd !== from) closeSync(fd);
  };
  if (stats.isDirectory()) {
    close();
    throw new ZjError('EISDIR', 'is a directory; name a file, or search it with zjgrep -r or zfan');
  }
  const live = !stats.isFile();
  let position = live || fd === from ? null : 0;
  const file = {
    fd,
    size: stats.size,
    readAt: (at: number, length: number) => readFully(fd, Buffer.allocUnsafe(length), at),
    seek(at: number) {
      position = at;
    },
  };
  const read = (into: Buffer): number => {
    const count = readNow(fd, into, position);
    if (position !== null) position += count;
    return count;
  };
  return {
    live,
    file: position === null ? undefined : file,
    read: live && !mayBlock ? (into) => readLater(fd, into) : read,
    readLater: eager?.readLater ?? ((into) => readLater(fd, into)),
    readArrived: eager?.read,
    close,
  };
}
