import dns, { type LookupAddress } from 'node:dns';
import type { LookupFunction } from 'node:net';

/** Remembers a name's addresses, so that a slow resolver delays the first socket and not each command. */
export class HostName {
  private addresses: Promise<LookupAddress[]> | undefined;

  constructor(private readonly name: string) {}

  /** IPv4 comes first, as a module has nothing else. A failure is not remembered. */
  resolve(): Promise<LookupAddress[]> {
    return (this.addresses ??= new Promise<LookupAddress[]>((resolve, reject) => {
      dns.lookup(this.name, { all: true }, (error, found) =>
        error ? reject(error) : resolve(found.toSorted((a, b) => a.family - b.family)),
      );
    }).catch((error: unknown) => {
      this.forget();
      throw error;
    }));
  }

  forget(): void {
    this.addresses = undefined;
  }

  /** For a socket's `lookup` option. */
  readonly lookup: LookupFunction = (_name, { all }, callback) => {
    this.resolve().then(
      (found) => (all ? callback(null, found) : callback(null, found[0]?.address ?? '', found[0]?.family)),
      (error: NodeJS.ErrnoException) => callback(error, ''),
    );
  };
}
