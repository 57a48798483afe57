import type { SerialPort } from 'serialport';

/** Loaded for the first port, as a flow with only sockets needs neither its fifty files nor its native part. */
export function serialPortLibrary(): typeof SerialPort {
  return (require('serialport') as typeof import('serialport')).SerialPort;
}
