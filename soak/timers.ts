// Remembers where each running timer was set, so that one left behind can be named.
const origins = new Map<unknown, { stack?: string }>();

function remember(timer: NodeJS.Timeout, caller: (...args: never[]) => unknown): NodeJS.Timeout {
  const origin = {};
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 1;
  Error.captureStackTrace(origin, caller);
  Error.stackTraceLimit = stackTraceLimit;
  origins.set(timer, origin);
  return timer;
}

export function traceTimers(): void {
  const { setTimeout, setInterval, clearTimeout } = globalThis;
  const once = (ring, ms, ...args) => {
    const timer = setTimeout(() => (origins.delete(timer), ring(...args)), ms);
    return remember(timer, once);
  };
  const repeatedly = (...args: Parameters<typeof setInterval>) => remember(setInterval(...args), repeatedly);
  const clear = (timer) => (origins.delete(timer), clearTimeout(timer));
  Object.assign(globalThis, { setTimeout: once, setInterval: repeatedly, clearTimeout: clear, clearInterval: clear });
}

/** The places that set the timers now running. */
export function timerOrigins(): Set<string> {
  return new Set([...origins.values()].map(({ stack = '' }) => stack.split('\n').at(-1).trim()));
}
