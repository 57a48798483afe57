format: 1
id: carlo-gavazzi-em340
title: {en: "EM330, EM340 and EM24 three-phase meters", ru: "Трёхфазные счётчики EM330, EM340 и EM24"}
maker: Carlo Gavazzi
kind: meter
line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

settings:
  model:
    title: {en: Model, ru: Модель}
    type: choice
    default: EM340
    options:
      - {value: EM340, title: "EM330, EM340, ET330, ET340"}
      - {value: EM24-E1, title: EM24 Ethernet}
      - {value: EM24, title: EM24 RS-485}
  em24ImportAddress:
    title: {en: Address of the imported energy in an EM24 RS-485, ru: Адрес принятой энергии в EM24 RS-485}
    type: choice
    default: 0x3E
    options: [{value: 0x3E, title: "0x3E"}, {value: 0x42, title: "0x42"}]
    assumed: true

definitions:
  - &long {table: input, type: int32, scale: 0.1, invalid: {0x7FFFFFFF: overflow}}

modbus:
  framing: "=model == 'EM24-E1' ? 'tcp' : 'rtu'"
  unitId: 1
  functions: [3, 4, 6]
  order: CDAB
  maxRead: "=model == 'EM24' ? 6 : 50"
  identify: [modelCode]
  match: {modelCode: [331, 332, 335, 336, 341, 345]}

  points:
    # Functions 3 and 4 read the same registers. This one is the code only when read alone, and else half of voltageCA.
    modelCode: {address: 0x0B, table: holding, poll: false, serve: "=model == 'EM340' ? 341 : model == 'EM24' ? 71 : 1648", title: {en: Model code, ru: Код модели}}
    frequency: {table: input, address: "=model == 'EM24' ? 0x37 : 0x33", type: int16, scale: 0.1, unit: Hz, title: {en: Frequency, ru: Частота}}

  groups:
    - <<: *long
      points:
        voltageA: {address: 0x00, unit: V, title: {en: Voltage of phase A, ru: Напряжение фазы A}}
        voltageB: {address: 0x02, unit: V, title: {en: Voltage of phase B, ru: Напряжение фазы B}}
        voltageC: {address: 0x04, unit: V, title: {en: Voltage of phase C, ru: Напряжение фазы C}}
        currentA: {address: 0x0C, unit: A, scale: 0.001, title: {en: Current of phase A, ru: Ток фазы A}}
        currentB: {address: 0x0E, unit: A, scale: 0.001, title: {en: Current of phase B, ru: Ток фазы B}}
        currentC: {address: 0x10, unit: A, scale: 0.001, title: {en: Current of phase C, ru: Ток фазы C}}
        activePowerA: {address: 0x12, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase A, ru: Активная мощность фазы A}}
        activePowerB: {address: 0x14, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase B, ru: Активная мощность фазы B}}
        activePowerC: {address: 0x16, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase C, ru: Активная мощность фазы C}}
        activePower: {address: 0x28, unit: W, simulate: {min: 2550, max: 2670}, title: {en: Active power, ru: Активная мощность}}

    - <<: *long
      when: model == 'EM340'
      points:
        voltageAB: {address: 0x06, unit: V, simulate: {min: 395, max: 402}, title: {en: Voltage between phases A and B, ru: Напряжение между фазами A и B}}
        voltageBC: {address: 0x08, unit: V, simulate: {min: 395, max: 402}, title: {en: Voltage between phases B and C, ru: Напряжение между фазами B и C}}
        voltageCA: {address: 0x0A, unit: V, simulate: {min: 395, max: 402}, title: {en: Voltage between phases C and A, ru: Напряжение между фазами C и A}}
        apparentPowerA: {address: 0x18, unit: VA, simulate: {min: 895, max: 940}, title: {en: Apparent power of phase A, ru: Полная мощность фазы A}}
        apparentPowerB: {address: 0x1A, unit: VA, simulate: {min: 895, max: 940}, title: {en: Apparent power of phase B, ru: Полная мощность фазы B}}
        apparentPowerC: {address: 0x1C, unit: VA, simulate: {min: 895, max: 940}, title: {en: Apparent power of phase C, ru: Полная мощность фазы C}}
        reactivePowerA: {address: 0x1E, unit: var, simulate: {min: 280, max: 300}, title: {en: Reactive power of phase A, ru: Реактивная мощность фазы A}}
        reactivePowerB: {address: 0x20, unit: var, simulate: {min: 280, max: 300}, title: {en: Reactive power of phase B, ru: Реактивная мощность фазы B}}
        reactivePowerC: {address: 0x22, unit: var, simulate: {min: 280, max: 300}, title: {en: Reactive power of phase C, ru: Реактивная мощность фазы C}}
        averageVoltage: {address: 0x24, unit: V, title: {en: Average of the phase voltages, ru: Среднее фазное напряжение}}
        averageLineVoltage: {address: 0x26, unit: V, simulate: {min: 395, max: 402}, title: {en: Average of the line voltages, ru: Среднее междуфазное напряжение}}
        apparentPower: {address: 0x2A, unit: VA, simulate: {min: 2690, max: 2820}, title: {en: Apparent power, ru: Полная мощность}}
        reactivePower: {address: 0x2C, unit: var, simulate: {min: 840, max: 900}, title: {en: Reactive power, ru: Реактивная мощность}}

    - table: input
      when: model == 'EM340'
      type: int16
      scale: 0.001
      simulate: {min: 0.94, max: 0.96}
      points:
        powerFactorA: {address: 0x2E, title: {en: Power factor of phase A, ru: Коэффициент мощности фазы A}}
        powerFactorB: {address: 0x2F, title: {en: Power factor of phase B, ru: Коэффициент мощности фазы B}}
        powerFactorC: {address: 0x30, title: {en: Power factor of phase C, ru: Коэффициент мощности фазы C}}
        powerFactor: {address: 0x31, title: {en: Power factor, ru: Коэффициент мощности}}

    - <<: *long
      unit: kWh
      points:
        importEnergy: {address: "=model == 'EM24' ? em24ImportAddress : 0x34", title: {en: Imported energy, ru: Принятая энергия}}
        importEnergyA: {address: "=model == 'EM24' ? 0x46 : 0x40", title: {en: Imported energy of phase A, ru: Принятая энергия фазы A}}
        importEnergyB: {address: "=model == 'EM24' ? 0x48 : 0x42", title: {en: Imported energy of phase B, ru: Принятая энергия фазы B}}
        importEnergyC: {address: "=model == 'EM24' ? 0x4A : 0x44", title: {en: Imported energy of phase C, ru: Принятая энергия фазы C}}
        exportEnergy: {address: "=model == 'EM24' ? 0x5C : 0x4E", title: {en: Exported energy, ru: Отданная энергия}}
