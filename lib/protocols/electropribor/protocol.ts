import { readInteger } from '../../base/input';
import type { ProtocolDefinition } from '../../profile/protocol';
import { MAX_ADDRESS } from './frame';
import { ElectropriborMap, type ElectropriborProfile } from './map';
import { electropriborSchema, type ElectropriborSection } from './section';
import { simulateElectropribor } from './simulate';

export const electropribor: ProtocolDefinition<ElectropriborSection, ElectropriborMap, ElectropriborProfile> = {
  title: 'Electropribor',
  schema: electropriborSchema,
  compile: (section, settings, report) => new ElectropriborMap(section, settings, report),
  simulate: (profile, { address }) =>
    simulateElectropribor({
      profile,
      address: readInteger('--address', address, { min: 0, max: MAX_ADDRESS, fallback: 1 }),
    }),
};
