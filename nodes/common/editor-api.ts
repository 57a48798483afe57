// What the editor and the admin routes say to each other. Types only, so that both sides can import it.
import type { SerialSettings } from '../../lib/line/streams/serial-settings';
import type { DeviceKind, SettingSpec, Title, Value } from '../../lib/profile/format';
import type { ModbusPointSpec } from '../../lib/protocols/modbus/section';

/** A node's properties as the editor has them now, deployed or not. */
export type Properties = Record<string, unknown>;

/** Why a request failed. The editor has words for each `reason`; `message` is the detail. */
export interface Failure {
  reason: string;
  message: string;
  /** Sets of the node's properties, one of which would mend it. */
  choices?: Record<string, number>[];
}

export interface Fault {
  line?: number;
  point?: string;
  message: string;
}

export interface Model {
  id: string;
  title?: Title;
  maker?: Title;
  kind?: DeviceKind;
}

export interface PointRow {
  name: string;
  title?: Title;
  unit?: string;
  unitFromDevice: boolean;
  readable: boolean;
  writable: boolean;
  polled: boolean;
  isTime: boolean;
  /** Whether its bytes could be read in another order. */
  ordered: boolean;
}

export interface ProfileSummary extends Model {
  line?: Partial<SerialSettings>;
  unitId?: number;
  needsPassword: boolean;
  warnings: Fault[];
  /** By protocol. */
  points: Record<string, PointRow[]>;
  /** Those that no list offers, though a node may name them. */
  hidden: Record<string, PointRow[]>;
  /** False if Modbus unit 0 is an address like any other. */
  broadcast: boolean;
}

/** What was taken for granted about a register map. Passing `option` back with another value changes it. */
export interface Assumption {
  option: string;
  value: string;
  choices: readonly string[];
  ambiguous: boolean;
}

export interface MapFault extends Fault {
  /** `doubt` is the message without the option's name. */
  question?: { option: string; doubt: Title };
}

export interface MapRow {
  line: number;
  kind: string;
  text: string;
  /** The file's own cells, cut to what a form can show. */
  cells: string[];
  /** For a row of headings: what each column was taken for, and the option that changes it. */
  columns?: { option: string; field: string }[];
  /** Headings whose columns are not used. */
  unused?: string[];
  name?: string;
  point?: ModbusPointSpec;
}

export interface MapReport {
  yaml: string;
  /** An uploaded file's text, while it has faults. */
  text?: string;
  /** The options with which that text reads as the file did. */
  textOptions: Properties;
  assumptions: Assumption[];
  rows: MapRow[];
  faults: MapFault[];
  /** The YAML is sound without the faulty rows: no question is open that could change its numbers. */
  usable: boolean;
  /** What a column can be taken for. */
  fields: readonly string[];
  /** The options for a column or a word that the map does not have. */
  unheeded: string[];
}

export interface ProfileReport {
  /** For a register map, which has these in place of settings. */
  assumptions?: Assumption[];
  /** Known even when the values given for them are wrong. */
  settings?: Record<string, SettingSpec>;
  profile?: ProfileSummary;
  faults: Fault[];
  /** Why nothing more can be said. */
  withheld?: 'deployFirst' | 'notAProfile';
}

export interface ActionRow {
  name: string;
  title?: Title;
  confirm: boolean;
}

export interface DeviceReport extends ProfileReport {
  /** Absent while the node lacks a profile that fits it. */
  actions?: ActionRow[];
}

export interface DeviceRequest {
  node: Properties;
  connection?: Properties;
  profile?: Properties;
}

export interface Values {
  payload: Record<string, Value>;
  quality: Record<string, string>;
  units: Record<string, string>;
}

export interface ByteOrders {
  hex: string;
  values: Record<string, Value>;
}

export interface LiveAnswer extends Values {
  orders?: ByteOrders & { point: string };
}

/** One line of a scan's answer. */
export interface ScanStep {
  unitId: number;
  found: boolean;
  model?: Model;
  /** Those of the model's settings that the unit has told. */
  settings?: Properties;
  /** What came in place of an answer. */
  garbage?: string;
}

export interface SignalListFile {
  name: string;
  csv: string;
}
