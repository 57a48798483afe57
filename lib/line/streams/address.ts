// A far end's host and port, as people write them.
import dns from 'node:dns';
import { isIPv6 } from 'node:net';
import { badInput } from '../../base/errors';
import { isEmpty, readInteger, readText, show } from '../../base/input';

export interface Address {
  host: string;
  port: number;
}

export const PORTS = { min: 1, max: 65_535 };

/** Takes `[::1]` for `::1`, and a port behind the host unless `port` says another. */
export function readAddress(givenHost: unknown, givenPort: unknown, usualPort: number): Address {
  const text = readText('host', givenHost).trim();
  const port = readInteger('port', givenPort, { ...PORTS, fallback: usualPort });
  if (isIPv6(text)) return { host: text, port };
  const [, bracketed, plain, ownPort] = /^(?:\[([^\]]+)\]|([^\s:/[\]]+))(?::(\d+))?$/.exec(text) ?? [];
  const host = bracketed ?? plain;
  if (host === undefined) {
    throw badInput(`host must be a name or an IP address alone, such as 192.168.0.10, not ${show(text)}.`);
  }
  if (ownPort === undefined) return { host, port };
  if (isEmpty(givenPort)) return { host, port: readInteger('The port in host', ownPort, PORTS) };
  if (Number(ownPort) === port) return { host, port };
  throw badInput(`host names the port ${ownPort}, but port is ${port}. Keep only ${show(host)} in host, and set port.`);
}

export function describeAddress({ host, port }: Address): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

/** IPv4 comes first, as few field devices have anything else. */
export function lookUp(host: string, signal: AbortSignal): Promise<string[]> {
  return new Promise((resolve, reject) => {
    const abort = (): void => resolve([]);
    signal.addEventListener('abort', abort);
    dns.lookup(host, { all: true }, (error, found) => {
      signal.removeEventListener('abort', abort);
      if (!error) return resolve(found.toSorted((a, b) => a.family - b.family).map(({ address }) => address));
      reject(new Error(`Cannot find the host ${host} (${error.code}). Check the name, or give its IP address.`));
    });
  });
}
