// Finds the Modbus units on a line, and names their models. It only ever reads.
import type { ModbusProfile } from './map';
import type { Action } from '../../operations/actions';
import { badInput, FieldError } from '../../base/errors';
import { optionalArguments, readChoice, readInteger } from '../../base/input';
import { BytesHeard } from '../../line/answers/no-answer';
import type { Channel } from '../../line/channel';
import { ModbusDevice } from './client/device';
import { ModbusException } from './frames/exceptions';
import { isModel } from './client/identify';
import { mapOf, type Probe, probeOf, sharingReads } from './probe';
import { type FramingName, FRAMINGS } from './section';
import { TimeZone } from '../../base/time-zone';

export interface ScanOptions {
  from: number;
  to: number;
  framing: FramingName;
  timeoutMs: number;
  signal?: AbortSignal;
  /** From 0 to 1. */
  progress?: (fraction: number) => void;
  /** Told when other bytes came in place of an answer. */
  warn?: (message: string) => void;
  /** The user's own profile, which is tried first. */
  profile?: ModbusProfile;
  /** The models to try after it. They are asked for only once a unit has been found. */
  probes: () => Probe[];
}

export interface Found {
  unitId: number;
  model: string | null;
}

/** A unit that is known to be there is not hurried, as its late answer could be taken for another node's. */
const PATIENT_TIMEOUT_MS = 1000;

export async function scanLine(channel: Channel, options: ScanOptions): Promise<Found[]> {
  const { to, framing, timeoutMs, signal, progress } = options;
  // On a serial line unit 0 is a broadcast.
  const from = Math.max(options.from, framing === 'tcp' ? 0 : 1);
  const found: Found[] = [];
  for (let unitId = from; unitId <= to; unitId++) {
    signal?.throwIfAborted();
    progress?.((unitId - from) / (to - from + 1));
    const unit = {
      profile: undefined,
      driver: {},
      unitId,
      framing,
      retries: 0,
      zone: new TimeZone('UTC'),
      tentative: true,
      connectDelayMs: options.profile?.modbus?.section.connectDelayMs,
    };
    const patient = new ModbusDevice(channel, { ...unit, timeoutMs: Math.max(timeoutMs, PATIENT_TIMEOUT_MS) });
    if (!(await answers(patient.state.online ? patient : new ModbusDevice(channel, { ...unit, timeoutMs }), options)))
      continue;
    found.push({ unitId, model: await modelOf(patient, options) });
  }
  progress?.(1);
  return found;
}

export function scanAction({ channel, options }: ModbusDevice, probes: ScanOptions['probes']): Action {
  return {
    async run(payload, context) {
      const given = optionalArguments(payload, ['from', 'to', 'timeout', 'framing']);
      const from = readInteger('from', given.from, { min: 0, max: 255, fallback: 1 });
      const to = readInteger('to', given.to, { min: 0, max: 255, fallback: Math.max(from, 247) });
      if (from > to) throw badInput('from is above to. Swap them.');
      return scanLine(channel, {
        from,
        to,
        framing: readChoice('framing', given.framing, FRAMINGS, options.framing),
        timeoutMs: readInteger('timeout', given.timeout, { min: 1, max: 60_000, fallback: options.timeoutMs }),
        profile: options.profile,
        probes,
        signal: context.signal,
        warn: (warning) => context.annotate({ warning }),
        progress: (fraction) => context.progress(fraction),
      });
    },
  };
}

/** An exception is an answer too, unless it is a gateway's word that nobody is there. */
async function answers(device: ModbusDevice, { warn }: ScanOptions): Promise<boolean> {
  try {
    await device.client('background').read('holding', 0, 1);
    return true;
  } catch (error) {
    if (error instanceof ModbusException) return error.kind !== 'absent';
    const { code, message } = passOver(error);
    if (error instanceof BytesHeard) warn?.(message);
    return code === 'BAD_FRAME';
  }
}

async function modelOf(device: ModbusDevice, { profile, probes, signal }: ScanOptions): Promise<string | null> {
  const own = profile && probeOf(profile);
  // Models that a stray read could disturb are ruled out first.
  const builtins = probes().toSorted((a, b) => Number(b.hasVolatile) - Number(a.hasVolatile));
  const client = sharingReads(device.client('background'));
  for (const probe of own ? [own, ...builtins] : builtins) {
    signal?.throwIfAborted();
    try {
      if (await isModel(client, mapOf(probe))) return probe.model;
    } catch (error) {
      passOver(error);
    }
  }
  return null;
}

/** What a unit does ends only its own part of the scan; what befalls the line ends all of it. */
function passOver(error: unknown): FieldError {
  if (error instanceof FieldError && ['TIMEOUT', 'BAD_FRAME', 'EXCEPTION'].includes(error.code)) return error;
  throw error;
}
