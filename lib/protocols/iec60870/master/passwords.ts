import { headerSize, type Sizes } from '../asdu/asdu';
import type { Iec101Map } from '../map';

/** Gives a test for bytes that hold a password command or its mirror, however late that comes and in whatever frame. */
export function passwordFinder(map: Iec101Map, sizes: Sizes): (bytes: Buffer) => boolean {
  const passwords = map.points.all.filter(({ spec }) => spec.role === 'password');
  const { objectAddressSize } = sizes;
  return (bytes) =>
    passwords.some(({ command, commandAddress }) =>
      bytes.some((byte, start) => {
        const at = start + headerSize(sizes);
        if (byte !== command?.id || at + objectAddressSize > bytes.length) return false;
        return bytes.readUIntLE(at, objectAddressSize) === commandAddress;
      }),
    );
}
