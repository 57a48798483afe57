// Requests to the admin routes. Node-RED adds its root and the user's token to jQuery's relative URLs.
import type { Failure } from '../editor-api';
import type { Translator } from './words';

export class RequestError extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

const REASON_BY_STATUS: Record<number, string> = { 401: 'forbidden', 413: 'tooLarge' };

function send(route: string, body: object | undefined, settings: JQuery.AjaxSettings): Promise<unknown> {
  const content = body && { method: 'POST', contentType: 'application/json', data: JSON.stringify(body) };
  return new Promise((resolve, reject) => {
    void $.ajax({ url: `fieldline/${route}`, cache: false, ...content, ...settings }).then(resolve, ({ status }) =>
      reject(new RequestError({ reason: REASON_BY_STATUS[status] ?? 'noServer', message: '' })),
    );
  });
}

function checked<T>(answer: unknown): T {
  const { failure } = answer as { failure?: Failure };
  if (failure) throw new RequestError(failure);
  return answer as T;
}

export async function ask<T>(route: string, body?: object): Promise<T> {
  return checked(await send(route, body, { dataType: 'json' }));
}

/** For an answer that comes one line of JSON at a time. Aborting it ends the work on the server too. */
export async function follow<T>(
  route: string,
  body: object,
  signal: AbortSignal,
  onItem: (item: T) => void,
): Promise<void> {
  const request = new XMLHttpRequest();
  let taken = 0;
  let last: unknown = {};
  const take = (): void => {
    const end = request.responseText.lastIndexOf('\n') + 1;
    if (request.status !== 200 || end <= taken) return;
    for (const line of request.responseText.slice(taken, end - 1).split('\n')) {
      last = JSON.parse(line);
      if (!Object.hasOwn(last as object, 'failure')) onItem(last as T);
    }
    taken = end;
  };
  request.addEventListener('progress', take);
  signal.addEventListener('abort', () => request.abort());
  try {
    await send(route, body, { dataType: 'text', xhr: () => request });
  } catch (error) {
    if (signal.aborted) return;
    throw error;
  }
  take();
  checked(last);
}

/** Gives a function that asks, and that drops its answer when a later question has been put. */
export function latestOnly<T>(
  route: string,
  onAnswer: (answer: T) => void,
  onError: (error: unknown) => void,
): (body: object) => void {
  let latest: object | undefined;
  return (body) => {
    latest = body;
    ask<T>(route, body).then(
      (answer) => latest === body && onAnswer(answer),
      (error) => latest === body && onError(error),
    );
  };
}

/** What went wrong in the user's language, then the server's detail. */
export function explain(node: Translator, error: unknown): string {
  if (!(error instanceof RequestError)) return String(error);
  return `${node._(`common.failures.${error.failure.reason}`)} ${error.message}`.trim();
}
