format: 1
id: owen-mv110-8a
title: {en: MV110-8A analogue input module, ru: Модуль аналогового ввода МВ110-8А}
maker: {en: OWEN, ru: ОВЕН}
kind: module
line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

settings:
  channels:
    title: {en: Inputs in use, ru: Число используемых входов}
    type: integer
    default: 8
    min: 1
    max: 8
  signed:
    title: {en: The values have a sign, ru: Значения имеют знак}
    type: boolean
    default: true
    assumed: true

modbus:
  unitId: 16
  functions: [3]
  # Between the inputs lie a time and a float, which the module has.
  maxGap: 3

  groups:
    - table: holding
      repeat: {count: =channels, step: 6}
      points:
        exponent$n: {address: 0, scale: -1, hidden: true, serve: -1, simulate: 0}
        value$n:
          title: {en: Value at input $n, ru: Значение на входе $n}
          address: 1
          type: "=signed ? 'int16' : 'uint16'"
          exponentFrom: exponent$n
          status:
            point: status$n
            codes: {0xF006: notReady, 0xF007: channelOff, 0xF00A: overRange, 0xF00B: underRange, 0xF00C: shortCircuit, 0xF00D: sensorBreak}
        status$n: {address: 2, hidden: true, serve: 0}
