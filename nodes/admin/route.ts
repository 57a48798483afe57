import type { NodeAPI } from 'node-red';
import { closedError, FieldError, messageOf } from '../../lib/base/errors';
import { isRecord } from '../../lib/base/input';
import { WrongSizes } from '../../lib/protocols/iec60870/master/size-check';
import type { Failure, Properties } from '../common/editor-api';

/** A failure that the editor has words of its own for. */
export class RouteRefusal extends Error {
  constructor(
    readonly reason: string,
    detail = '',
  ) {
    super(detail);
  }
}

export interface Call {
  RED: NodeAPI;
  body: Properties;
  /** Aborted when the editor stops waiting. */
  signal: AbortSignal;
  /** Sends one line of a long answer. */
  sendLine: (item: object) => void;
}

type Permission = 'flows.read' | 'flows.write';

function failureOf(error: unknown): Failure {
  const reason = error instanceof RouteRefusal ? error.reason : error instanceof FieldError ? error.code : 'other';
  return { reason, message: messageOf(error), ...(error instanceof WrongSizes && { choices: error.choices }) };
}

/** A silent device or a faulty profile is an answer like any other, so it has status 200 and a `failure`. */
export function addRoute(
  RED: NodeAPI,
  method: 'get' | 'post',
  name: string,
  permission: Permission,
  answer: (call: Call) => object | Promise<object | undefined>,
): void {
  RED.httpAdmin[method](`/fieldline/${name}`, RED.auth.needsPermission(permission), (request, response) => {
    const waiting = new AbortController();
    response.on('close', () => waiting.abort(closedError()));
    // Without the second header, nginx would hold back a long answer's lines.
    response.set({ 'Content-Type': 'application/json; charset=utf-8', 'X-Accel-Buffering': 'no' });
    const sendLine = (item: object): void => void response.write(`${JSON.stringify(item)}\n`);
    // Any web page can make a browser post a form here, but not JSON.
    const body: unknown = request.is('json') && request.body;
    const respond = async (): Promise<void> => {
      try {
        const result = await answer({ RED, body: isRecord(body) ? body : {}, signal: waiting.signal, sendLine });
        if (result) sendLine(result);
      } catch (error) {
        sendLine({ failure: failureOf(error) });
      }
      response.end();
    };
    void respond();
  });
}
