import type { CompiledHead } from '../profile/format';
import type { ProtocolDefinition } from '../profile/protocol';
import { electropribor } from '../protocols/electropribor/protocol';
import { iec101 } from '../protocols/iec60870/protocol';
import { modbus } from '../protocols/modbus/protocol';

/** The protocols that a profile can describe, by the names of their sections. */
const DEFINITIONS = { modbus, iec101, electropribor };

export type Protocol = keyof typeof DEFINITIONS;
export type Maps = { [Name in Protocol]?: ReturnType<(typeof DEFINITIONS)[Name]['compile']> };
export const PROTOCOLS = Object.keys(DEFINITIONS) as Protocol[];

/** For code that treats all protocols alike. A section has passed its schema, and a driver has its protocol's name. */
export function definitionOf(protocol: Protocol): ProtocolDefinition<unknown, unknown, CompiledHead & Maps, unknown> {
  return DEFINITIONS[protocol];
}
