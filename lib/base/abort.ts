/** Aborts the controller with any of the signals, until the returned function is called. `AbortSignal.any` leaks. */
export function abortWith(controller: AbortController, ...signals: AbortSignal[]): () => void {
  const pass = (): void => {
    const aborted = signals.find((signal) => signal.aborted);
    if (aborted) controller.abort(aborted.reason);
  };
  pass();
  for (const signal of signals) signal.addEventListener('abort', pass);
  return () => signals.forEach((signal) => signal.removeEventListener('abort', pass));
}

/** Waits for work that can't be stopped, but only until the signal is aborted. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
