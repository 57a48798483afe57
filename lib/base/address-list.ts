import { BlockList, isIP } from 'node:net';
import { badInput } from './errors';
import { isEmpty, readText, show } from './input';

const HOST_NAME = /^(?=.*[a-z])[a-z\d_][a-z\d_.-]*$/i;

/** The IP addresses and CIDR ranges that a user allows, and host names where the list takes them. */
export class AddressList {
  private readonly ranges = new BlockList();
  private readonly names = new Set<string>();

  /** `property` names the list in errors. */
  constructor(property: string, entries: readonly string[], takesNames: boolean) {
    for (const entry of entries) {
      if (this.addRange(entry)) continue;
      if (!takesNames || !HOST_NAME.test(entry)) {
        const kinds = `${takesNames ? 'host names, ' : ''}IP addresses and ranges`;
        throw badInput(`${property} takes ${kinds} such as 192.168.0.0/24, with commas, not ${show(entry)}.`);
      }
      this.names.add(entry.toLowerCase());
    }
  }

  /** A name is never looked up: it matches only the same name. `::ffff:10.0.0.1` matches as `10.0.0.1` does. */
  has(host: string): boolean {
    const family = familyOf(host);
    return family ? this.ranges.check(host, family) : this.names.has(host.toLowerCase());
  }

  private addRange(entry: string): boolean {
    const [, address = '', prefix] = /^\[?([^/\]]+)\]?(?:\/(\d{1,3}))?$/.exec(entry) ?? [];
    const family = familyOf(address);
    const bits = family === 'ipv4' ? 32 : 128;
    if (!family || Number(prefix) > bits) return false;
    this.ranges.addSubnet(address, Number(prefix ?? bits), family);
    return true;
  }
}

function familyOf(address: string): 'ipv4' | 'ipv6' | undefined {
  const version = isIP(address);
  return version === 4 ? 'ipv4' : version === 6 ? 'ipv6' : undefined;
}

/** A list from text with commas, semicolons or spaces; none when the text is empty. Separators alone allow nobody. */
export function readAddressList(property: string, value: unknown, { names = false } = {}): AddressList | undefined {
  if (isEmpty(value)) return undefined;
  const entries = readText(property, value).split(/[\s,;]+/);
  return new AddressList(property, entries.filter(Boolean), names);
}

export const LOOPBACK = new AddressList('loopback', ['127.0.0.0/8', '::1'], false);
