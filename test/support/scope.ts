// Loaded by mocha before all tests: what a test opens is closed after it.
const { setTimeout: realSetTimeout } = globalThis;
const cleanUps: (() => unknown)[] = [];

/** Runs after the current test, the latest first. */
export function cleanUp(step: () => unknown) {
  cleanUps.push(step);
}

export async function runCleanUps() {
  while (cleanUps.length > 0) await cleanUps.pop()();
}

/** Opens something that several tests share: its clean-ups wait for `close`. */
export async function shared<T>(open: () => Promise<T>) {
  const before = cleanUps.length;
  const value = await open();
  const steps = cleanUps.splice(before);
  return { value, close: () => (cleanUps.push(...steps), runCleanUps()) };
}

export const mochaHooks = { afterEach: runCleanUps, afterAll: runCleanUps };

export const pause = (ms: number) => new Promise((resolve) => realSetTimeout(resolve, ms));

/** Waits for something to come true, and gives it. The limit only ends a test that has failed. */
export async function until<T>(condition: () => T | Promise<T>, limitMs = 15_000): Promise<T> {
  for (let waited = 0; waited < limitMs; waited += 5) {
    const result = await condition();
    if (result) return result;
    await pause(5);
  }
  throw new Error(`Never came true: ${condition}`);
}

export const bytes = (text: string) => Buffer.from(text.replace(/\s/g, ''), 'hex');
