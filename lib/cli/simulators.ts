// What `fieldline simulate` can serve.
import { existsSync } from 'node:fs';
import { SimulatedAlcobarrier } from '../alcobarrier/simulator/device';
import { serveAlcobarrier } from '../alcobarrier/simulator/server';
import { BLOWS } from '../breath-test/simulation';
import { builtinProfile, driverOf, MODELS } from '../devices/catalogue';
import { simulateDingo } from '../dingo/simulator';
import { simulateElectropribor } from '../electropribor/server';
import { simulateIec101 } from '../iec101/server';
import { readChoice, readInteger } from '../input';
import type { SimulatorFactory } from '../line/simulated-transport';
import type { SerialSettings } from '../line/timing';
import { simulateModbus } from '../modbus/server';
import { profileFromFile } from '../profile/load';
import { FRAMINGS } from '../profile/modbus-format';
import { lineFor, type Profile } from '../profile/profile';
import { type Protocol, PROTOCOLS } from '../profile/sections';
import { TimeZone } from '../time-zone';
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
