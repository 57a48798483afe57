import { electropriborSchema } from './electropribor-format';
import { ElectropriborMap } from './electropribor-map';
import { iec101Schema } from './iec101-format';
import { Iec101Map } from './iec101-map';
import { modbusSchema } from './modbus-format';
import { ModbusMap } from './modbus-map';

/** The protocols that a profile can describe: each one's schema, and the class that compiles it. */
export const SECTIONS = {
  modbus: { schema: modbusSchema, Map: ModbusMap },
  iec101: { schema: iec101Schema, Map: Iec101Map },
  electropribor: { schema: electropriborSchema, Map: ElectropriborMap },
};

export type Protocol = keyof typeof SECTIONS;
export type Maps = { [Name in Protocol]?: InstanceType<(typeof SECTIONS)[Name]['Map']> };
export const PROTOCOLS = Object.keys(SECTIONS) as Protocol[];
