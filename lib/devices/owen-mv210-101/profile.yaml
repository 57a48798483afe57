format: 1
id: owen-mv210-101
title: {en: MV210-101 analogue input module, ru: Модуль аналогового ввода МВ210-101}
maker: {en: OWEN, ru: ОВЕН}
kind: module

settings:
  channels:
    title: {en: Inputs in use, ru: Число используемых входов}
    type: integer
    default: 8
    min: 1
    max: 8

modbus:
  framing: tcp
  unitId: 1
  functions: [3, 16]
  order: CDAB

  groups:
    - table: holding
      repeat: {count: =channels, step: 3}
      points:
        value$n:
          title: {en: Value at input $n, ru: Значение на входе $n}
          address: 4000
          type: float32
          simulate: {min: 18, max: 26}
          status:
            point: topByte$n
            otherwise: good
            codes: {0xF0: invalid, 0xF1: deviceError, 0xF2: deviceError, 0xF3: deviceError, 0xF4: deviceError, 0xF5: deviceError,
              0xF6: deviceError, 0xF7: channelOff, 0xF8: deviceError, 0xF9: deviceError, 0xFA: overRange, 0xFB: underRange,
              0xFC: shortCircuit, 0xFD: sensorBreak, 0xFE: adcFault, 0xFF: deviceError}
        # A fault's code takes the place of the float's sign and exponent.
        topByte$n: {address: 4001, type: uint8, byte: high, hidden: true}
        cycleTime$n: {address: 4002, unit: ms, title: {en: Cyclic time of the measurement at input $n, ru: Циклическое время измерения на входе $n}}
