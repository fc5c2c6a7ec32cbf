import { closeSync, fsync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { writeNow } from '../descriptors';
import { about } from '../errors';

/** A file under a temporary name. Its owner may give it the real one once it is sealed. */
export class StagedFile {
  private fd?: number;

  /** `name` is how errors speak of the file. Nothing is created before the first write. */
  constructor(
    private readonly temporary: string,
    private readonly name: string,
  ) {}

  write(bytes: Buffer): void {
    try {
      if (this.fd === undefined) {
        mkdirSync(dirname(this.temporary), { recursive: true });
        this.fd = openSync(this.temporary, 'wx');
      }
      writeNow(this.fd, bytes);
    } catch (error) {
      throw about(`cannot write ${this.name}`, error);
    }
  }

  /** Resolves when all that was written is on the disk. */
  async seal(): Promise<void> {
    try {
      await promisify(fsync)(this.fd as number);
      this.close();
    } catch (error) {
      throw about(`cannot write ${this.name}`, error);
    }
  }

  close(): void {
    const { fd } = this;
    this.fd = undefined;
    if (fd !== undefined) closeSync(fd);
  }
}
