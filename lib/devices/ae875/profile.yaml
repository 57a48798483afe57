format: 1
id: ae875
title: {en: AE875 DC current transducer, ru: Преобразователь постоянного тока АЕ875}
kind: transducer

line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 2}
timeZone: UTC

settings:
  scale:
    title: {en: "Amperes in one count (0: give raw counts)", ru: "Ампер на единицу кода (0: выдавать код)"}
    type: number
    default: 0
    min: 0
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
    title: {en: Amperes in one unit of a floating-point value, ru: Ампер на единицу значения с плавающей запятой}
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
      unit: "=scale ? 'A' : 'counts'"
      points:
        current1: {address: =firstAddress, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: Direct current 1, ru: Сила постоянного тока 1}}
        current2: {address: =firstAddress + 1, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: Direct current 2, ru: Сила постоянного тока 2}}
        pulsatingCurrent1: {address: =firstAddress + 2, unsigned: true, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: RMS pulsating current 1, ru: СКЗ силы пульсирующего тока 1}}
        pulsatingCurrent2: {address: =firstAddress + 3, unsigned: true, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: RMS pulsating current 2, ru: СКЗ силы пульсирующего тока 2}}

    - type: float
      scale: =floatScale
      unit: A
      points:
        current1Float: {address: =floatAddress, title: {en: Direct current 1 (floating point), ru: Сила постоянного тока 1 (с плавающей запятой)}}
        current2Float: {address: =floatAddress + floatStep, title: {en: Direct current 2 (floating point), ru: Сила постоянного тока 2 (с плавающей запятой)}}
        pulsatingCurrent1Float: {address: =floatAddress + 2 * floatStep, title: {en: RMS pulsating current 1 (floating point), ru: СКЗ силы пульсирующего тока 1 (с плавающей запятой)}}
        pulsatingCurrent2Float: {address: =floatAddress + 3 * floatStep, title: {en: RMS pulsating current 2 (floating point), ru: СКЗ силы пульсирующего тока 2 (с плавающей запятой)}}
