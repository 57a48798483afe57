import type { ProtocolDefinition } from '../../profile/protocol';
import { Iec101Map, type Iec101Profile } from './map';
import { iec101Schema, type Iec101Section } from './section';
import type { StationDriver } from './station/script';
import { simulateStation } from './station/simulate';

export const iec101: ProtocolDefinition<Iec101Section, Iec101Map, Iec101Profile, StationDriver> = {
  title: 'IEC 101',
  schema: iec101Schema,
  compile: (section, settings, report) => new Iec101Map(section, settings, report),
  simulate: (profile, choices, driver) => simulateStation('iec101', profile, choices.address, driver),
  lineSettings({ iec101: map }) {
    const stopBits = map?.section.stopBits;
    return stopBits && { stopBits };
  },
  needsPassword: ({ iec101: map }) => map?.points.all.some(({ spec }) => spec.password !== undefined) ?? false,
};
