import { readFile, stat } from 'node:fs/promises';

/**
 * Whether another program has locked the port, as far as Linux tells. serialport finds that out too, but only after
 * it has set the port's framing, which spoils the other program's traffic.
 */
export async function isLocked(path: string): Promise<boolean> {
  if (process.platform !== 'linux') return false;
  try {
    const [{ dev, ino }, locks] = await Promise.all([stat(path, { bigint: true }), readFile('/proc/locks', 'latin1')]);
    const [major, minor] = [(dev >> 8n) & 0xfffn, (dev & 0xffn) | ((dev >> 12n) & 0xfff00n)];
    const file = ` ${twoDigits(major)}:${twoDigits(minor)}:${ino} `;
    return locks.split('\n').some((lock) => lock.includes('FLOCK') && lock.includes(file));
  } catch {
    // Opening the port will name the cause.
    return false;
  }
}

function twoDigits(number: bigint): string {
  return number.toString(16).padStart(2, '0');
}
