// What `fieldline simulate` can serve.
import { existsSync } from 'node:fs';
import { SimulatedAlcobarrier } from '../breathalysers/alcobarrier/simulator/device';
import { serveAlcobarrier } from '../breathalysers/alcobarrier/simulator/server';
import { BLOWS } from '../breathalysers/simulation';
import { builtinProfile, driverOf, MODELS } from '../devices/catalogue';
import { simulateDingo } from '../breathalysers/dingo/simulator';
import { simulateElectropribor } from '../protocols/electropribor/server';
import { simulateIec101 } from '../protocols/iec60870/station/server';
import { readChoice, readInteger } from '../base/input';
import type { SimulatorFactory } from '../line/streams/memory';
import type { SerialSettings } from '../line/timing';
import { simulateModbus } from '../protocols/modbus/server/server';
import { profileFromFile } from '../loading/load';
import { FRAMINGS } from '../protocols/modbus/section';
import { lineFor, type Profile } from '../loading/compile';
import { type Protocol, PROTOCOLS } from '../loading/protocols';
import { TimeZone } from '../base/time-zone';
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

const addressOf = ({ address }: Choices, min: number, max: number): number =>
  readInteger('--address', address, { min, max, fallback: 1 });

const BY_PROTOCOL: Record<Protocol, (profile: Profile, choices: Choices) => SimulatorFactory> = {
  modbus(profile, choices) {
    const usualFraming = choices.serial === undefined ? 'tcp' : (profile.modbus?.section.framing ?? 'rtu');
    return simulateModbus({
      profile,
      driver: driverOf(profile).modbus ?? {},
      unitId: addressOf(choices, 1, 255),
      framing: readChoice('--framing', choices.framing, FRAMINGS, usualFraming),
      zone: new TimeZone(profile.timeZone ?? 'local'),
    });
  },
  iec101(profile, choices) {
    const address = addressOf(choices, 0, 254);
    return simulateIec101({ profile, linkAddress: address, commonAddress: address });
  },
  electropribor: (profile, choices) => simulateElectropribor({ profile, address: addressOf(choices, 0, 0x7fff) }),
};

export function simulatorOf(model: string, choices: Choices): Simulated {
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
  const spoken = PROTOCOLS.filter((each) => profile[each]);
  const protocol = readChoice(`--protocol for ${profile.id}`, choices.protocol, spoken, spoken[0]);
  return {
    name: `${profile.id} (${protocol})`,
    factory: BY_PROTOCOL[protocol](profile, choices),
    line: lineFor(profile, protocol),
  };
}
