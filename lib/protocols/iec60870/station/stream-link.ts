// Simulated stations on a link where they send unasked.
import { Fifo } from '../../../base/fifo';
import type { SimulatorFactory } from '../../../line/streams/simulator';
import type { OpenSession } from '../stream/session';
import { MAX_QUEUED, PERIOD_MS, type SimulatedStation } from './simulator';

/** Each connection gets the answers to its own requests, and events go to whichever has room first. */
export function serveStream(stations: ReadonlySet<SimulatedStation>, open: OpenSession): SimulatorFactory {
  return (send) => {
    const answers = new Fifo<Buffer>();
    /** The events that were taken from a station, so that they can be given back. */
    const owners = new WeakMap<Buffer, SimulatedStation>();
    let isPumping = false;

    const nextEvent = (): Buffer | undefined => {
      for (const station of stations) {
        const event = station.nextEvent();
        if (event) return (owners.set(event, station), event);
      }
      return undefined;
    };
    const pump = (): void => {
      if (isPumping) return;
      isPumping = true;
      for (let asdu; session.canSend && (asdu = answers.shift() ?? nextEvent());) {
        const bytes = asdu;
        session.send({ build: () => bytes }, () => undefined);
      }
      isPumping = false;
    };
    const received = (request: Buffer): boolean => {
      const addressed = [...stations].filter((station) => station.isAddressed(request));
      if (answers.size >= MAX_QUEUED) return false;
      for (const station of addressed.length > 0 ? addressed : [...stations].slice(0, 1)) {
        for (const answer of station.answer(request)) answers.push(answer);
      }
      // After the request's own acknowledgement.
      queueMicrotask(pump);
      return true;
    };
    const timer = setInterval(() => {
      if (!session.canSend || answers.size > 0) return;
      for (const station of stations) for (const asdu of station.periodic()) answers.push(asdu);
      pump();
    }, PERIOD_MS);
    const close = (): void => {
      clearInterval(timer);
      for (const station of stations) station.onQueued.delete(pump);
      for (const asdu of session.end().reverse()) owners.get(asdu)?.putBack(asdu);
    };
    const ignore = (): void => undefined;
    const session = open({
      write: send,
      heard: ignore,
      started: pump,
      received,
      ready: pump,
      silent: ignore,
      broken: close,
    });
    for (const station of stations) station.onQueued.add(pump);
    session.begin();
    return { receive: (chunk) => session.receive(chunk), close };
  };
}
