format: 1
id: sma-inverter
title: {en: Sunny Boy and Sunny Tripower inverters, ru: Инверторы Sunny Boy и Sunny Tripower}
maker: SMA
kind: inverter

settings:
  phases:
    title: {en: Phases, ru: Число фаз}
    type: choice
    default: 3
    options: [1, 3]
  pvInputs:
    title: {en: PV inputs, ru: Число входов солнечных панелей}
    type: integer
    default: 2
    min: 1
    max: 3
  meter:
    title: {en: A grid meter is connected, ru: Подключён сетевой счётчик}
    type: boolean
    default: true
  battery:
    title: {en: A battery is connected, ru: Подключена батарея}
    type: boolean
    default: true

definitions:
  - &int32 {0x80000000: invalid}
  - &uint32 {0xFFFFFFFF: invalid}
  - &uint64 {"0xFFFFFFFFFFFFFFFF": invalid}
  - &code {0xFFFFFD: invalid, 0xFFFFFFFF: invalid}

modbus:
  unitId: 3
  timeout: 3000
  functions: [3, 4]
  identify: [deviceClass, deviceType, serialNumber]
  match: {deviceClass: [8001, 8009]}
  groups:
    - table: holding
      type: uint32
      invalid: *uint32
      points:
        deviceClass: {address: 30051, poll: once, serve: 8001, title: {en: Device class code, ru: Код класса устройства}}
        deviceType: {address: 30053, poll: once, simulate: 9346, title: {en: Device type code, ru: Код типа устройства}}
        serialNumber: {address: 30057, poll: once, title: {en: Serial number, ru: Заводской номер}}
        state: {address: 30201, invalid: *code, enum: {35: fault, 303: "off", 307: running, 455: warning}, simulate: running, title: {en: Operating state, ru: Состояние}}
        insulationResistance: {address: 30225, scale: 0.000001, simulate: 3, unit: MΩ, title: {en: Insulation resistance, ru: Сопротивление изоляции}}
        ratedPower: {address: 30231, poll: once, simulate: 6000, unit: W, title: {en: Rated power, ru: Номинальная мощность}}
        voltage: {address: 30783, scale: 0.01, when: phases == 1, unit: V, title: {en: Voltage, ru: Напряжение}}
        voltageA: {address: 30783, scale: 0.01, when: phases == 3, unit: V, title: {en: "Voltage, phase A", ru: "Напряжение, фаза A"}}
        voltageB: {address: 30785, scale: 0.01, when: phases == 3, unit: V, title: {en: "Voltage, phase B", ru: "Напряжение, фаза B"}}
        voltageC: {address: 30787, scale: 0.01, when: phases == 3, unit: V, title: {en: "Voltage, phase C", ru: "Напряжение, фаза C"}}
        current: {address: 30795, scale: 0.001, unit: A, title: {en: Total current, ru: Суммарный ток}}
        frequency: {address: 30803, scale: 0.01, unit: Hz, title: {en: Frequency, ru: Частота}}
        powerFactor: {address: 30949, scale: 0.001, simulate: 1, title: {en: Power factor, ru: Коэффициент мощности}}

    - table: holding
      type: uint64
      scale: 0.001
      invalid: *uint64
      points:
        exportEnergy: {address: 30513, unit: kWh, title: {en: Energy put out, ru: Отданная энергия}}
        exportEnergyToday: {address: 30517, unit: kWh, title: {en: Energy put out today, ru: Отданная энергия за сегодня}}
        batteryChargeEnergy: {address: 31397, when: battery, unit: kWh, title: {en: Energy into the battery, ru: Энергия заряда батареи}}
        batteryDischargeEnergy: {address: 31401, when: battery, unit: kWh, title: {en: Energy from the battery, ru: Энергия разряда батареи}}

    - table: holding
      type: int32
      invalid: *int32
      points:
        pvCurrent1: {address: 30769, scale: 0.001, unit: A, title: {en: "PV current, input 1", ru: "Ток солнечных панелей, вход 1"}}
        pvVoltage1: {address: 30771, scale: 0.01, unit: V, title: {en: "PV voltage, input 1", ru: "Напряжение солнечных панелей, вход 1"}}
        pvPower1: {address: 30773, unit: W, title: {en: "PV power, input 1", ru: "Мощность солнечных панелей, вход 1"}}
        pvCurrent2: {address: 30957, scale: 0.001, when: pvInputs > 1, unit: A, title: {en: "PV current, input 2", ru: "Ток солнечных панелей, вход 2"}}
        pvVoltage2: {address: 30959, scale: 0.01, when: pvInputs > 1, unit: V, title: {en: "PV voltage, input 2", ru: "Напряжение солнечных панелей, вход 2"}}
        pvPower2: {address: 30961, when: pvInputs > 1, unit: W, title: {en: "PV power, input 2", ru: "Мощность солнечных панелей, вход 2"}}
        pvPower3: {address: 30967, when: pvInputs > 2, unit: W, title: {en: "PV power, input 3", ru: "Мощность солнечных панелей, вход 3"}}
        activePower: {address: 30775, unit: W, title: {en: Active power, ru: Активная мощность}}
        apparentPower: {address: 30813, unit: VA, title: {en: Apparent power, ru: Полная мощность}}
        temperature: {address: 30953, scale: 0.1, unit: °C, title: {en: Internal temperature, ru: Внутренняя температура}}
        dcLinkVoltage: {address: 30975, scale: 0.01, unit: V, title: {en: DC link voltage, ru: Напряжение звена постоянного тока}}

    - table: holding
      when: phases == 3
      type: int32
      invalid: *int32
      points:
        activePowerA: {address: 30777, unit: W, title: {en: "Active power, phase A", ru: "Активная мощность, фаза A"}}
        activePowerB: {address: 30779, unit: W, title: {en: "Active power, phase B", ru: "Активная мощность, фаза B"}}
        activePowerC: {address: 30781, unit: W, title: {en: "Active power, phase C", ru: "Активная мощность, фаза C"}}
        reactivePowerA: {address: 30807, unit: var, title: {en: "Reactive power, phase A", ru: "Реактивная мощность, фаза A"}}
        reactivePowerB: {address: 30809, unit: var, title: {en: "Reactive power, phase B", ru: "Реактивная мощность, фаза B"}}
        reactivePowerC: {address: 30811, unit: var, title: {en: "Reactive power, phase C", ru: "Реактивная мощность, фаза C"}}
        apparentPowerA: {address: 30815, unit: VA, title: {en: "Apparent power, phase A", ru: "Полная мощность, фаза A"}}
        apparentPowerB: {address: 30817, unit: VA, title: {en: "Apparent power, phase B", ru: "Полная мощность, фаза B"}}
        apparentPowerC: {address: 30819, unit: VA, title: {en: "Apparent power, phase C", ru: "Полная мощность, фаза C"}}
        currentA: {address: 30977, scale: 0.001, unit: A, title: {en: "Current, phase A", ru: "Ток, фаза A"}}
        currentB: {address: 30979, scale: 0.001, unit: A, title: {en: "Current, phase B", ru: "Ток, фаза B"}}
        currentC: {address: 30981, scale: 0.001, unit: A, title: {en: "Current, phase C", ru: "Ток, фаза C"}}

    - table: holding
      when: meter
      type: uint32
      invalid: *uint32
      points:
        gridImportEnergy: {address: 30581, scale: 0.001, unit: kWh, title: {en: Energy from the grid, ru: Энергия из сети}}
        gridExportEnergy: {address: 30583, scale: 0.001, unit: kWh, title: {en: Energy to the grid, ru: Энергия в сеть}}
        drawn: {address: 30865, type: int32, invalid: *int32, hidden: true}
        fedIn: {address: 30867, type: int32, invalid: *int32, simulate: 0, hidden: true}
        fedInA: {address: 31259, simulate: 0, hidden: true}
        fedInB: {address: 31261, simulate: 0, hidden: true}
        fedInC: {address: 31263, simulate: 0, hidden: true}
        drawnA: {address: 31265, hidden: true}
        drawnB: {address: 31267, hidden: true}
        drawnC: {address: 31269, hidden: true}

    - table: holding
      when: battery
      type: uint32
      invalid: *uint32
      points:
        batteryLevel: {address: 30845, unit: "%", title: {en: Battery charge level, ru: Уровень заряда батареи}}
        charging: {address: 31393, simulate: 0, hidden: true}
        discharging: {address: 31395, hidden: true}

    - table: holding
      points:
        pvPower: {formula: "=pvInputs == 1 ? 'pvPower1' : pvInputs == 2 ? 'pvPower1 + pvPower2' : 'pvPower1 + pvPower2 + pvPower3'", unit: W, title: {en: PV power, ru: Мощность солнечных панелей}}
        gridPower: {when: meter, formula: drawn - fedIn, unit: W, title: {en: Power from the grid, ru: Мощность из сети}}
        gridPowerA: {when: meter, formula: drawnA - fedInA, unit: W, title: {en: "Power from the grid, phase A", ru: "Мощность из сети, фаза A"}}
        gridPowerB: {when: meter, formula: drawnB - fedInB, unit: W, title: {en: "Power from the grid, phase B", ru: "Мощность из сети, фаза B"}}
        gridPowerC: {when: meter, formula: drawnC - fedInC, unit: W, title: {en: "Power from the grid, phase C", ru: "Мощность из сети, фаза C"}}
        batteryPower: {when: battery, formula: discharging - charging, unit: W, title: {en: Power from the battery, ru: Мощность от батареи}}
