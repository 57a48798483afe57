import { rangeCodes, type SensorLimit } from '../sensor-limits';

const RANGES = {
  ...{ current: 2, voltage: 3 },
  ...{ thermocoupleS: 3, thermocoupleK: 11, thermocoupleN: 11, thermocoupleL: 10, thermocoupleB: 4 },
  ...{ thermocoupleA1: 1, thermocoupleJ: 1 },
  ...{ rtd100P: 7, rtdPt100: 7, rtd50P: 7, rtd100M: 4, rtd50M: 4 },
  ...{ pyrometerRk15: 1, pyrometerRk20: 1, pyrometerRs20: 1 },
};

export const LIMITS: SensorLimit[] = [{ sensor: 'sensorType', setting: 'sensorRange', limitsFor: rangeCodes(RANGES) }];
