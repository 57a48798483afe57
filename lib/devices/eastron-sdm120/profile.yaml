format: 1
id: eastron-sdm120
title: {en: SDM120 and SDM230 single-phase meters, ru: Однофазные счётчики SDM120 и SDM230}
maker: Eastron
kind: meter
line: {baudRate: 2400, dataBits: 8, parity: none, stopBits: 1}

settings:
  model:
    title: {en: Model, ru: Модель}
    type: choice
    default: SDM120
    options: [SDM120, SDM230]
  spanGaps:
    title: {en: "Read across unused registers, in fewer requests", ru: "Читать вместе с неиспользуемыми регистрами, меньшим числом запросов"}
    type: boolean
    default: false

modbus:
  unitId: 1
  functions: [3, 4, 16]
  maxRead: 80
  maxGap: "=spanGaps ? 38 : 0"
  identify: [modelCode, serialNumber]
  match: {modelCode: 0x20}

  groups:
    - table: input
      type: float32
      points:
        voltage: {address: 0x00, unit: V, title: {en: Voltage, ru: Напряжение}}
        current: {address: 0x06, unit: A, title: {en: Current, ru: Ток}}
        activePower: {address: 0x0C, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power, ru: Активная мощность}}
        apparentPower: {address: 0x12, unit: VA, simulate: {min: 895, max: 940}, title: {en: Apparent power, ru: Полная мощность}}
        reactivePower: {address: 0x18, unit: var, simulate: {min: 280, max: 300}, title: {en: Reactive power, ru: Реактивная мощность}}
        powerFactor: {address: 0x1E, simulate: {min: 0.94, max: 0.96}, title: {en: Power factor, ru: Коэффициент мощности}}
        phaseAngle: {address: 0x24, unit: °, when: model == 'SDM230', simulate: {min: 17, max: 19}, title: {en: Phase angle, ru: Угол сдвига фаз}}
        frequency: {address: 0x46, unit: Hz, title: {en: Frequency, ru: Частота}}
        importEnergy: {address: 0x48, unit: kWh, title: {en: Imported energy, ru: Принятая энергия}}
        exportEnergy: {address: 0x4A, unit: kWh, title: {en: Exported energy, ru: Отданная энергия}}
        importReactiveEnergy: {address: 0x4C, unit: kvarh, title: {en: Imported reactive energy, ru: Принятая реактивная энергия}}
        exportReactiveEnergy: {address: 0x4E, unit: kvarh, title: {en: Exported reactive energy, ru: Отданная реактивная энергия}}
        totalEnergy: {address: 0x156, unit: kWh, title: {en: Total energy, ru: Суммарная энергия}}
        totalReactiveEnergy: {address: 0x158, unit: kvarh, title: {en: Total reactive energy, ru: Суммарная реактивная энергия}}

    - table: input
      type: float32
      when: model == 'SDM230'
      poll: false
      points:
        powerDemand: {address: 0x54, unit: W, title: {en: Active power demand, ru: Усреднённая активная мощность}}
        maxPowerDemand: {address: 0x56, unit: W, title: {en: Highest active power demand, ru: Максимум усреднённой активной мощности}}
        importPowerDemand: {address: 0x58, unit: W, title: {en: Imported power demand, ru: Усреднённая принятая мощность}}
        maxImportPowerDemand: {address: 0x5A, unit: W, title: {en: Highest imported power demand, ru: Максимум усреднённой принятой мощности}}
        exportPowerDemand: {address: 0x5C, unit: W, title: {en: Exported power demand, ru: Усреднённая отданная мощность}}
        maxExportPowerDemand: {address: 0x5E, unit: W, title: {en: Highest exported power demand, ru: Максимум усреднённой отданной мощности}}
        currentDemand: {address: 0x102, unit: A, title: {en: Current demand, ru: Усреднённый ток}}
        maxCurrentDemand: {address: 0x108, unit: A, title: {en: Highest current demand, ru: Максимум усреднённого тока}}

    - table: holding
      poll: false
      points:
        serialNumber: {address: 0xFC00, type: uint32, title: {en: Serial number, ru: Серийный номер}}
        modelCode: {address: 0xFC02, serve: 0x20, title: {en: Model code, ru: Код модели}}
