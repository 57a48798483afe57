// The fields of breath-test.html, which both breathalyser nodes have.
import type { EditorNodeProperties, EditorNodePropertiesDef } from 'node-red';
import { wholeNumber } from './device';

export interface BreathTestProperties extends EditorNodeProperties {
  connection: string;
  testTimeout: string;
  ownTestsOnly: boolean;
}

export function breathTestDefaults(connectionType: string): EditorNodePropertiesDef<BreathTestProperties> {
  return {
    name: { value: '' },
    connection: { value: '', type: connectionType, required: true },
    testTimeout: { value: '60000', validate: wholeNumber(100, 900_000) },
    ownTestsOnly: { value: false },
  };
}
