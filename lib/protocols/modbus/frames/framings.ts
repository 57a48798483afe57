import type { FramingName, ModbusSection } from '../section';
import { ascii } from './ascii';
import type { Framing } from './framing';
import { mbap } from './mbap';
import { rtu, rtuWith } from './rtu';

export const FRAMING_BY_NAME: Record<FramingName, Framing> = { rtu, ascii, tcp: mbap };

/** The framing as one end of the line needs it for a device with these quirks. */
export function framingFor(name: FramingName, { swappedCrc }: ModbusSection, end: 'client' | 'server'): Framing {
  if (name !== 'rtu' || !swappedCrc) return FRAMING_BY_NAME[name];
  const inRequests = swappedCrc === 'both';
  return rtuWith(end === 'client' ? { sent: inRequests, received: true } : { sent: true, received: inRequests });
}
