format: 1
id: ae3857
title: {en: AE3857 two-pole DC voltage transducer, ru: Преобразователь напряжения постоянного тока АЕ3857}
kind: transducer

line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 2}
timeZone: UTC

settings:
  scale:
    title: {en: "Volts in one count (0: give raw counts)", ru: "Вольт на единицу кода (0: выдавать код)"}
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
        poleToPoleVoltage: {address: =firstAddress, simulate: {min: =4950 * (scale || 1), max: =5050 * (scale || 1)}, title: {en: Voltage between the poles, ru: Напряжение междуполюсное}}
        positivePoleVoltage: {address: =firstAddress + 1, simulate: {min: =2480 * (scale || 1), max: =2520 * (scale || 1)}, title: {en: Voltage of the positive pole, ru: Напряжение полюсное положительное}}
        negativePoleVoltage: {address: =firstAddress + 2, simulate: {min: =-2520 * (scale || 1), max: =-2480 * (scale || 1)}, title: {en: Voltage of the negative pole, ru: Напряжение полюсное отрицательное}}
        unbalanceVoltage: {address: =firstAddress + 3, simulate: {min: =-20 * (scale || 1), max: =20 * (scale || 1)}, title: {en: Unbalance voltage, ru: Напряжение несимметрии}}

    - type: float
      scale: =floatScale
      unit: V
      points:
        poleToPoleVoltageFloat: {address: =floatAddress, title: {en: Voltage between the poles (floating point), ru: Напряжение междуполюсное (с плавающей запятой)}}
        positivePoleVoltageFloat: {address: =floatAddress + floatStep, title: {en: Voltage of the positive pole (floating point), ru: Напряжение полюсное положительное (с плавающей запятой)}}
        negativePoleVoltageFloat: {address: =floatAddress + 2 * floatStep, title: {en: Voltage of the negative pole (floating point), ru: Напряжение полюсное отрицательное (с плавающей запятой)}}
        unbalanceVoltageFloat: {address: =floatAddress + 3 * floatStep, title: {en: Unbalance voltage (floating point), ru: Напряжение несимметрии (с плавающей запятой)}}
