format: 1
id: ae855
title: {en: AE855 AC voltage transducer, ru: Преобразователь напряжения переменного тока АЕ855}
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
    assumed: true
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
        voltage1: {address: =firstAddress, unsigned: true, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: RMS alternating voltage 1, ru: СКЗ напряжения переменного тока 1}}
        voltage2: {address: =firstAddress + 1, unsigned: true, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: RMS alternating voltage 2, ru: СКЗ напряжения переменного тока 2}}
        frequency: {address: =firstAddress + 2, unsigned: true, scale: "=frequencyRange == 65 ? 0.001 : 0.1", validMin: 20, validMax: 1200, unit: Hz, simulate: {min: 49.95, max: 50.05}, title: {en: Frequency, ru: Частота}}
        pulsatingVoltage1: {address: =firstAddress + 3, unsigned: true, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: RMS pulsating voltage 1, ru: СКЗ напряжения пульсирующего тока 1}}
        pulsatingVoltage2: {address: =firstAddress + 4, unsigned: true, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: RMS pulsating voltage 2, ru: СКЗ напряжения пульсирующего тока 2}}

    - type: float
      scale: =floatScale
      unit: V
      points:
        voltage1Float: {address: =floatAddress, title: {en: RMS alternating voltage 1 (floating point), ru: СКЗ напряжения переменного тока 1 (с плавающей запятой)}}
        voltage2Float: {address: =floatAddress + floatStep, title: {en: RMS alternating voltage 2 (floating point), ru: СКЗ напряжения переменного тока 2 (с плавающей запятой)}}
        frequencyFloat: {address: =floatAddress + 2 * floatStep, scale: 1, unit: Hz, title: {en: Frequency (floating point), ru: Частота (с плавающей запятой)}}
        pulsatingVoltage1Float: {address: =floatAddress + 3 * floatStep, title: {en: RMS pulsating voltage 1 (floating point), ru: СКЗ напряжения пульсирующего тока 1 (с плавающей запятой)}}
        pulsatingVoltage2Float: {address: =floatAddress + 4 * floatStep, title: {en: RMS pulsating voltage 2 (floating point), ru: СКЗ напряжения пульсирующего тока 2 (с плавающей запятой)}}
