import type { SimulatorFactory } from '../line/streams/simulator';
import type { SerialSettings } from '../line/streams/serial-settings';
import type { Report } from './faults';
import type { CompiledHead } from './format';
import type { Schema } from './schema-parts';
import type { Settings } from './settings';

/** What `fieldline simulate` was told, as it was typed. */
export interface SimulatorChoices {
  address?: string;
  framing?: string;
  onSerialPort: boolean;
}

/** What a protocol brings to profiles. `driver` is what a built-in device exports under the protocol's name. */
export interface ProtocolDefinition<Section, Map, Profile extends CompiledHead, Driver = never> {
  title: string;
  /** Of its section. */
  schema: Schema;
  compile(section: Section, settings: Settings, report: Report): Map;
  simulate(profile: Profile, choices: SimulatorChoices, driver?: Driver): SimulatorFactory;
  /** The factory's line settings, where they differ from those in the profile's head. */
  lineSettings?(profile: Profile): Partial<SerialSettings> | undefined;
  needsPassword?(profile: Profile, driver?: Driver): boolean;
}
