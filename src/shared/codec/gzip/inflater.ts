// Raw deflate, from one buffer into another.
import type { InflateRaw } from 'node:zlib';
import { deferred } from '../../base';
import { canDriveHandle, handleStepper, type Stepper, streamStepper } from '../zlib-stream';

export interface Inflater extends Stepper {
  close(): void;
}

const HI = Buffer.from('010200fdff6869', 'hex');
const BAD_BLOCK = Buffer.of(7);

let isHandleUsable: boolean | undefined;
/** Making a stream takes longer than inflating a small file. */
let idle: InflateRaw | undefined;

export function createInflater(): Inflater {
  const { createInflateRaw } = deferred('node:zlib');
  isHandleUsable ??= canDriveHandle(createInflateRaw, HI, BAD_BLOCK);
  if (!isHandleUsable) {
    const stream = createInflateRaw({ chunkSize: 64 * 1024 });
    return { ...streamStepper(stream), close: () => void stream.destroy() };
  }
  const stream = idle ?? createInflateRaw();
  idle = undefined;
  return {
    ...handleStepper(stream),
    close() {
      if (stream.destroyed) return;
      stream.removeAllListeners('error').reset();
      idle?.destroy();
      idle = stream;
    },
  };
}
