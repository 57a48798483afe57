import { electropriborSchema } from '../protocols/electropribor/section';
import { ElectropriborMap } from '../protocols/electropribor/map';
import { iec101Schema } from '../protocols/iec60870/section';
import { Iec101Map } from '../protocols/iec60870/map';
import { modbusSchema } from '../protocols/modbus/section';
import { ModbusMap } from '../protocols/modbus/map';

/** The protocols that a profile can describe: each one's schema, and the class that compiles it. */
export const SECTIONS = {
  modbus: { schema: modbusSchema, Map: ModbusMap },
  iec101: { schema: iec101Schema, Map: Iec101Map },
  electropribor: { schema: electropriborSchema, Map: ElectropriborMap },
};

export type Protocol = keyof typeof SECTIONS;
export type Maps = { [Name in Protocol]?: InstanceType<(typeof SECTIONS)[Name]['Map']> };
export const PROTOCOLS = Object.keys(SECTIONS) as Protocol[];
