import type { NodeMessage } from 'node-red';
import type { ActionContext } from '../../lib/operations/actions';
import type { FieldError } from '../../lib/base/errors';
import type { Presence } from './presence';

/** One input message, from its arrival until it ends. */
export class InputJob implements ActionContext {
  private controller: AbortController | undefined;
  private showedProgress = false;
  private over = false;

  constructor(
    readonly msg: NodeMessage,
    private readonly done: (error?: Error) => void,
    private readonly presence: Presence,
    private readonly sendCopy: (msg: NodeMessage, properties: Record<string, unknown>) => void,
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

  progress(fraction: number): void {
    if (this.over) return;
    this.showedProgress = true;
    this.presence.progress(fraction);
  }

  sendPart(properties: Record<string, unknown>): void {
    if (!this.over) this.sendCopy(this.msg, properties);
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
    if (this.showedProgress) this.presence.progress(undefined);
    if (error) this.done(error);
    else this.done();
  }
}
