// Stopping and starting the relay. While it is stopped it sheds no load, so a start is not given up lightly.
import { type FieldError, toFieldError, withNote } from '../../base/errors';
import { ModbusException } from '../../protocols/modbus/frames/exceptions';
import { pause, type Relay } from './relay';

const START_PATIENCE_MS = 30_000;
/** A closing node waits 8 s for a procedure, and the last try may take half of that. */
const CLOSING_PATIENCE_MS = 4000;
const START_PAUSE_MS = 250;

export interface Outcome {
  /** Undefined when the relay could not be asked. */
  inService: boolean | undefined;
  /** Why it is not known to be in service. */
  failure?: FieldError;
}

/** Starts the relay, also while the node closes. The start is sent unless reading shows that it is in service. */
export async function bringIntoService(relay: Relay): Promise<Outcome> {
  const { procedure } = relay;
  procedure.recover();
  for (let deadline = performance.now() + START_PATIENCE_MS; ; await pause(START_PAUSE_MS)) {
    if (procedure.device.channel.closed) deadline = Math.min(deadline, performance.now() + CLOSING_PATIENCE_MS);
    let inService: boolean | undefined;
    let failure = relay.error('REJECTED', 'took the start command, and did not start.');
    try {
      ({ inService } = await relay.state());
      if (!inService) {
        await relay.setInService(true);
        inService = undefined;
        ({ inService } = await relay.state());
      }
      if (inService) return { inService };
    } catch (error) {
      failure = toFieldError(error);
      // Only a refusal proves that the start did not happen.
      if (!isRefusal(failure)) {
        inService = undefined;
        await relay.startUnheard().catch(() => undefined);
      }
    }
    if (failure.code === 'CLOSED' || performance.now() >= deadline) return { inService, failure };
  }
}

function isRefusal(error: unknown): boolean {
  return error instanceof ModbusException && error.kind !== 'absent';
}

function isUnheard(error: unknown): boolean {
  return ['TIMEOUT', 'BAD_FRAME', 'EXCEPTION'].includes(toFieldError(error).code) && !isRefusal(error);
}

export function serviceNote(inService: boolean | undefined): string {
  if (inService) return 'The relay is in service.';
  const cure = 'it sheds no load until it gets the start action.';
  return inService === false ? `THE RELAY IS STOPPED: ${cure}` : `THE RELAY MAY BE STOPPED: if so, ${cure}`;
}

/** The `start` and `stop` actions. */
export async function setService(relay: Relay, wanted: boolean): Promise<{ inService: boolean }> {
  const found = await relay.state().catch(async (error: unknown) => {
    if (!wanted || !isUnheard(error)) throw error;
    await relay.startUnheard().catch(() => undefined);
    throw withNote(error, `The start was tried all the same. ${serviceNote(undefined)}`);
  });
  if (found.inService === wanted) return { inService: wanted };
  const failure = await relay.setInService(wanted).catch(toFieldError);
  relay.procedure.recover();
  const state = await relay.state().catch((error: unknown) => {
    throw withNote(failure ?? error, serviceNote(undefined));
  });
  if (state.inService === wanted) return { inService: wanted };
  throw withNote(failure ?? relay.error('REJECTED', 'did not carry out the command.'), serviceNote(state.inService));
}
