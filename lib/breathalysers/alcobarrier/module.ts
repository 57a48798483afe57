import { setMaxListeners } from 'node:events';
import { CardOwner } from '../card-owner';
import { closedError } from '../../base/errors';
import { Commands } from './commands';
import { type Endpoint, HttpClient } from './http';
import type { Json } from './json';
import { Results } from './results';
import { secondOpinion } from './second-opinion';
import { descriptionOf, describeStatus, eventsBetween, readAnalyser, repeatsAny } from './status';
import { StatusStream } from './status-stream';
import { AlcobarrierTests } from './breath-tests';
import { USUAL_TIMING } from './timing';

const CARD_EVENTS = [
  ['card', 'WiegandIN', 'wiegandIn'],
  ['cardSent', 'WiegandOUT', 'wiegandOut'],
] as const;

/** One Alcobarrier's Ethernet module, shared by all its nodes. */
export class Module {
  readonly cardOwner = new CardOwner();
  readonly commands: Commands;
  readonly tests: AlcobarrierTests;
  readonly name: string;
  private readonly life = new AbortController();
  private readonly client: HttpClient;
  private readonly stream: StatusStream;
  private readonly results: Results;
  /** Kept across reconnections, so that an input or a tamper that changed meanwhile is told. */
  private status: Json | undefined;

  constructor(endpoint: Endpoint, timing = USUAL_TIMING) {
    const { cardOwner } = this;
    const life = this.life.signal;
    // Each request that waits listens to it.
    setMaxListeners(0, life);
    const client = (this.client = new HttpClient(endpoint));
    this.name = client.name;
    const commands = (this.commands = new Commands(client, timing.answerMs, life));
    const results = (this.results = new Results(cardOwner, timing.lagMs, {
      restartStream: () => this.stream.restart(),
      secondOpinion: (result) => secondOpinion(commands, result, life),
    }));
    this.stream = new StatusStream(client, commands, timing, {
      status: (status, change) => this.take(status, change),
      broken: () => results.streamBroken(),
      down: (error) => cardOwner.setPresence(error),
    });
    this.tests = new AlcobarrierTests({ client, commands, stream: this.stream, results, cardOwner, timing, life });
  }

  close(): void {
    this.life.abort(closedError());
    this.stream.close();
    this.tests.close();
    this.results.close();
    this.client.close();
  }

  private take(status: Json, change: Json | undefined): void {
    const before = this.status && describeStatus(this.status);
    const described = describeStatus(status);
    this.cardOwner.setPresence('online');
    for (const [event, payload] of eventsBetween(before, described)) {
      this.cardOwner.announce(
        event,
        event === 'state' ? { ...payload, ...descriptionOf(status.AnalyzerStat) } : payload,
      );
    }
    for (const [event, field, name] of CARD_EVENTS) {
      // The same card again is news, unless it comes in a repeated status, which holds the code of a card from long ago.
      const isNews = change?.[field] && (described[name] !== before?.[name] || !repeatsAny(this.status ?? {}, change));
      if (isNews && described[name] !== null) this.cardOwner.announce(event, { code: described[name] });
    }
    this.tests.streamShows(readAnalyser(status.AnalyzerStat), change && readAnalyser(this.status?.AnalyzerStat));
    this.status = status;
    this.results.streamShows(readAnalyser(status.AnalyzerStat), change !== undefined);
  }
}
