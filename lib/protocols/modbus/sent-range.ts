// Which registers a write to one point carries.
import { isBits, type ModbusMap, type ModbusPoint, overlaps, type Range, writeRange } from './map';

/** The smallest range that holds both. */
export function hull(a: Range, b: Range): Range {
  const address = Math.min(a.address, b.address);
  return { table: a.table, address, length: Math.max(a.address + a.length, b.address + b.length) - address };
}

/** The registers that go out in a write to the point, where they are read: its own, or its whole block. */
export function sentRange(map: ModbusMap, point: ModbusPoint, place: Range): Range {
  const { block } = point;
  if (!block || (isBits(place.table) && !map.has(15))) return place;
  return isMirrored(point, block) ? hull(block, place) : place;
}

/** Whether all of a block is written as far from where it is read as this point is. If not, it is whole only in reads. */
function isMirrored(point: ModbusPoint, block: Range): boolean {
  const { address } = writeRange(point, block);
  if (address === block.address) return true;
  const covered = new Set<number>();
  for (const other of point.span?.points ?? []) {
    const { place } = other;
    if (!place || !overlaps(place, block) || writeRange(other, block).address !== address) continue;
    for (let index = 0; index < place.length; index++) covered.add(place.address + index);
  }
  return covered.size >= block.length;
}
