// What making a layout gives. Types only, so that the editor can import it.

/** The sections of a profile that a server can serve. */
export type ServedSection = 'modbus' | 'iec101';

/** What a user should know of some points or devices. The editor has words for each. */
export type Remark =
  | 'rounded'
  | 'counterLimit'
  | 'fourRegisters'
  | 'unitFromDevice'
  | 'needsConfirmation'
  | 'noSuchType'
  | 'notPolled'
  | 'readOnRequest'
  | 'renamed'
  | 'deleted'
  | 'gone'
  | 'otherUnit'
  | 'notChosen'
  | 'anySource';

export interface Layout {
  /** The profile. */
  text: string;
  added: number;
  kept: number;
  remarks: Partial<Record<Remark, string[]>>;
}
