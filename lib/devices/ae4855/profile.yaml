format: 1
id: ae4855
title: {en: AE4855 three-phase voltage transducer, ru: Преобразователь напряжения трёхфазного тока АЕ4855}
kind: transducer

line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 2}
timeZone: UTC

settings:
  scale:
    title: {en: "Volts in one count (0: give raw counts)", ru: "Вольт на единицу кода (0: выдавать код)"}
    type: number
    default: 0
    min: 0
  frequencyRange:
    title: {en: Frequency range set in the transducer, ru: "Диапазон частоты, заданный в преобразователе"}
    type: choice
    default: 65
    options:
      - {value: 65, title: {en: 45 to 65 Hz, ru: 45…65 Гц}}
      - {value: 1000, title: {en: 45 to 1000 Hz, ru: 45…1000 Гц}}
  firstAddress:
    title: {en: Address of the first integer value, ru: Адрес первого целого значения}
    type: integer
    default: 0
    min: 0
    max: 65520
  floatAddress:
    title: {en: Address of the first floating-point value, ru: Адрес первого значения с плавающей запятой}
    type: integer
    default: 256
    min: 0
    max: 65520
  floatStep:
    title: {en: Step between floating-point addresses, ru: Шаг адресов значений с плавающей запятой}
    type: choice
    default: 2
    options: [2, 1]
    assumed: true
  floatScale:
    title: {en: Volts in one unit of a floating-point value, ru: Вольт на единицу значения с плавающей запятой}
    type: number
    default: 1
    min: 0.000001
    assumed: true

iec101:
  continuous: true
  commonAddressFollowsLink: true
  floatSequenceStep: =floatStep
  types: [100, 102, 103, 106]
  terminations: {100: true}
  simulate: {type: 143}

  groups:
    - type: normalised
      scale: =scale || 1
      unit: "=scale ? 'V' : 'counts'"
      points:
        voltageA: {address: =firstAddress, unsigned: true, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: RMS phase voltage A, ru: СКЗ фазного напряжения A}}
        voltageB: {address: =firstAddress + 1, unsigned: true, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: RMS phase voltage B, ru: СКЗ фазного напряжения B}}
        voltageC: {address: =firstAddress + 2, unsigned: true, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: RMS phase voltage C, ru: СКЗ фазного напряжения C}}
        voltageAB: {address: =firstAddress + 3, unsigned: true, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: RMS line voltage AB, ru: СКЗ междуфазного напряжения AB}}
        voltageBC: {address: =firstAddress + 4, unsigned: true, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: RMS line voltage BC, ru: СКЗ междуфазного напряжения BC}}
        voltageCA: {address: =firstAddress + 5, unsigned: true, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: RMS line voltage CA, ru: СКЗ междуфазного напряжения CA}}
        frequency: {address: =firstAddress + 6, unsigned: true, scale: "=frequencyRange == 65 ? 0.001 : 0.1", validMin: 20, validMax: 1200, unit: Hz, simulate: {min: 49.95, max: 50.05}, title: {en: Frequency, ru: Частота}}

    - type: float
      scale: =floatScale
      unit: V
      points:
        voltageAFloat: {address: =floatAddress, title: {en: RMS phase voltage A (floating point), ru: СКЗ фазного напряжения A (с плавающей запятой)}}
        voltageBFloat: {address: =floatAddress + floatStep, title: {en: RMS phase voltage B (floating point), ru: СКЗ фазного напряжения B (с плавающей запятой)}}
        voltageCFloat: {address: =floatAddress + 2 * floatStep, title: {en: RMS phase voltage C (floating point), ru: СКЗ фазного напряжения C (с плавающей запятой)}}
        voltageABFloat: {address: =floatAddress + 3 * floatStep, title: {en: RMS line voltage AB (floating point), ru: СКЗ междуфазного напряжения AB (с плавающей запятой)}}
        voltageBCFloat: {address: =floatAddress + 4 * floatStep, title: {en: RMS line voltage BC (floating point), ru: СКЗ междуфазного напряжения BC (с плавающей запятой)}}
        voltageCAFloat: {address: =floatAddress + 5 * floatStep, title: {en: RMS line voltage CA (floating point), ru: СКЗ междуфазного напряжения CA (с плавающей запятой)}}
        frequencyFloat: {address: =floatAddress + 6 * floatStep, scale: 1, unit: Hz, title: {en: Frequency (floating point), ru: Частота (с плавающей запятой)}}
