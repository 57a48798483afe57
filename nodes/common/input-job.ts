import type { NodeMessage } from 'node-red';
import type { FieldError } from '../../lib/base/errors';
import type { Entry } from '../../lib/base/fifo';
import { isEmpty, readTimestamp } from '../../lib/base/input';
import { TimeLimit } from '../../lib/base/time-limit';
import type { ActionContext } from '../../lib/operations/actions';
import type { StatusDisplay } from './status-display';

export interface JobOwner {
  readonly status: StatusDisplay;
  sendPart(input: NodeMessage, properties: Record<string, unknown>): void;
}

/** One input message, from its arrival until it ends. */
export class InputJob implements ActionContext {
  /** A newer write has taken its place, so it ends with neither message nor error. */
  replaced = false;
  /** Among its node's jobs, until it has ended. */
  place: Entry<InputJob> | undefined;
  private controller: AbortController | undefined;
  private limit: TimeLimit | undefined;
  private showedProgress = false;
  private over = false;

  constructor(
    readonly msg: NodeMessage,
    private readonly done: (error?: Error) => void,
    private readonly owner: JobOwner,
  ) {}

  get ended(): boolean {
    return this.over;
  }

  get confirmed(): boolean {
    return this.msg.confirm === true;
  }

  /** Made only when asked for: a controller costs more than a whole read. */
  get signal(): AbortSignal {
    return (this.controller ??= new AbortController()).signal;
  }

  get timeLimit(): TimeLimit {
    return (this.limit ??= new TimeLimit(deadlineOf(this.msg)));
  }

  progress(fraction: number): void {
    if (this.over) return;
    this.showedProgress = true;
    this.owner.status.progress(fraction);
  }

  sendPart(properties: Record<string, unknown>): void {
    if (!this.over) this.owner.sendPart(this.msg, properties);
  }

  annotate(properties: Record<string, unknown>): void {
    Object.assign(this.msg, properties);
  }

  /** True if it was a long job, which is the kind that watches its signal. */
  abort(reason: FieldError): boolean {
    this.controller?.abort(reason);
    return this.controller !== undefined;
  }

  end(error?: FieldError): void {
    if (this.over) return;
    this.over = true;
    if (this.showedProgress) this.owner.status.progress(undefined);
    if (error && !this.replaced) this.done(error);
    else this.done();
  }
}

export function deadlineOf({ deadline }: NodeMessage): number | undefined {
  return isEmpty(deadline) ? undefined : readTimestamp('msg.deadline', deadline);
}
