import { FieldError } from '../../base/errors';
import type { ElectropriborPoint, Place } from './map';
import { isRemembered, missing } from '../../profile/point';
import type { Readings } from '../../operations/reader';
import { type ElectropriborClient, isRejection } from './client';

/** How long an item that the device ignores is not asked for, as each try holds the line for its timeouts. */
const IGNORED_FOR_MS = 60_000;

/** Gets points from one device, with one command for each item that they lie in. */
export class Fetcher {
  private readonly everGiven = new Set<string>();
  private readonly ignoredUntil = new Map<string, number>();

  async fetch(
    client: ElectropriborClient,
    points: readonly ElectropriborPoint[],
    readings: Readings,
  ): Promise<FieldError | undefined> {
    let refusal: FieldError | undefined;
    const items = new Map<string, Buffer | undefined>();
    const noteRefusal = (error: unknown): undefined => {
      if (!isRejection(error)) throw error;
      refusal ??= error;
    };
    for (const point of points) {
      const { place } = point;
      if (!place) continue;
      if (!items.has(place.key)) {
        const mayBeIgnored = items.size > 0 && isRemembered(point) && !this.everGiven.has(place.key);
        const reading = mayBeIgnored ? this.tryToRead(client, place) : client.read(place);
        items.set(place.key, await reading.catch(noteRefusal));
      }
      const data = items.get(place.key);
      if (data) this.everGiven.add(place.key);
      readings[point.index] = data ? point.interpret(place.read(data)) : missing('refused');
    }
    return refusal;
  }

  /** The protocol can't refuse an unknown command, and a meter that keeps silent about its unit still measures. */
  private async tryToRead(client: ElectropriborClient, place: Place): Promise<Buffer | undefined> {
    if (performance.now() < (this.ignoredUntil.get(place.key) ?? 0)) return undefined;
    try {
      return await client.read(place, true);
    } catch (error) {
      if (!(error instanceof FieldError) || error.code !== 'TIMEOUT') throw error;
      this.ignoredUntil.set(place.key, performance.now() + IGNORED_FOR_MS);
      return undefined;
    }
  }
}
