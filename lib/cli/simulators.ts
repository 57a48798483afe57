// What `fieldline simulate` can serve.
import { existsSync } from 'node:fs';
import { SimulatedAlcobarrier } from '../breathalysers/alcobarrier/simulator/device';
import { serveAlcobarrier } from '../breathalysers/alcobarrier/simulator/server';
import { BLOWS } from '../breathalysers/simulation';
import { builtinProfile, driverOf, MODELS } from '../devices/catalogue';
import { simulateDingo } from '../breathalysers/dingo/simulator';
import { badInput } from '../base/errors';
import { readChoice } from '../base/input';
import type { SimulatorFactory } from '../line/streams/simulator';
import type { SerialSettings } from '../line/streams/serial-settings';
import { profileFromFile } from '../loading/load';
import { lineFor } from '../loading/compile';
import { definitionOf, PROTOCOLS } from '../loading/protocols';
import { LINKS, simulateStation } from '../protocols/iec60870/station/simulate';
import { readSettings } from './options';
import type { Serving } from './serve';

export const SIMULATED_MODELS = [...MODELS, 'alcobarrier', 'dingo'].sort();

export interface Choices {
  serial?: string;
  protocol?: string;
  framing?: string;
  address?: string;
  blow?: string;
  set?: string[];
}

/** A device on a byte stream, or one that is a server itself. */
export type Simulated = { name: string } & (
  | { factory: SimulatorFactory; line?: Partial<SerialSettings> }
  | { listen(host: string, port: number): Promise<Serving> }
);

export function simulatorOf(model: string | undefined, choices: Choices): Simulated {
  const link = LINKS.find((each) => each === choices.protocol?.toLowerCase());
  if (link === 'iec104' && choices.serial !== undefined) throw badInput('IEC 104 has no serial port. Use --listen.');
  if (model === undefined) {
    if (!link) throw badInput('simulate takes one model.');
    return {
      name: `a feeder bay (${link})`,
      factory: simulateStation(link, undefined, choices.address),
      line: { parity: 'even' },
    };
  }
  const blow = readChoice('--blow', choices.blow, BLOWS, 'pass');
  if (model === 'dingo') return { name: model, factory: simulateDingo({ blow }), line: { baudRate: 4800 } };
  if (model === 'alcobarrier') {
    const listen = async (host: string, port: number): Promise<Serving> => {
      const server = await serveAlcobarrier(new SimulatedAlcobarrier({ blow }), port, host);
      return { place: `http://${host}:${server.port}`, close: () => server.close() };
    };
    return { name: model, listen };
  }
  const settings = readSettings(choices.set);
  const isFile = !MODELS.includes(model) && existsSync(model);
  const profile = isFile ? profileFromFile(model, settings) : builtinProfile(model, settings);
  if (link && profile.iec101) {
    const factory = simulateStation(link, profile, choices.address, driverOf(profile).iec101);
    return { name: `${profile.id} (${link})`, factory, line: lineFor(profile, 'iec101') };
  }
  const spoken = PROTOCOLS.filter((each) => profile[each]);
  const protocol = readChoice(`--protocol for ${profile.id}`, choices.protocol, spoken, spoken[0]);
  return {
    name: `${profile.id} (${protocol})`,
    factory: definitionOf(protocol).simulate(
      profile,
      { ...choices, onSerialPort: choices.serial !== undefined },
      driverOf(profile)[protocol],
    ),
    line: lineFor(profile, protocol),
  };
}
