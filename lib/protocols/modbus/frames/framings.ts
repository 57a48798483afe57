import type { FramingName } from '../section';
import { ascii } from './ascii';
import type { Framing } from './framing';
import { mbap } from './mbap';
import { rtu } from './rtu';

export const FRAMING_BY_NAME: Record<FramingName, Framing> = { rtu, ascii, tcp: mbap };
