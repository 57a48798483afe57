format: 1
id: solis-hybrid
title: {en: Solis hybrid inverter, ru: Гибридный инвертор Solis}
maker: Solis
kind: inverter

line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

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
    max: 4

definitions:
  - &int32 {0x80000000: invalid}
  - &knownDirection {point: batteryState, codes: {1: good}, otherwise: invalid}
  - &directed "batteryState == 'charging' ? -abs(raw) : abs(raw)"

modbus:
  wireAddresses: true
  unitId: 1
  functions: [4]
  maxRead: 40
  maxGap: 10
  identify: [serialNumber]
  groups:
    - table: input
      points:
        serialNumber: {address: 33004, type: string, length: 16, poll: once, title: {en: Serial number, ru: Заводской номер}}
        pvEnergy: {address: 33029, type: uint32, unit: kWh, title: {en: PV energy, ru: Выработка солнечных панелей}}
        pvEnergyThisMonth: {address: 33031, type: uint32, unit: kWh, title: {en: PV energy this month, ru: Выработка солнечных панелей за месяц}}
        pvEnergyToday: {address: 33035, scale: 0.1, unit: kWh, title: {en: PV energy today, ru: Выработка солнечных панелей за сегодня}}
        pvEnergyThisYear: {address: 33037, type: uint32, unit: kWh, title: {en: PV energy this year, ru: Выработка солнечных панелей за год}}
        pvVoltage$n: {address: 33049, scale: 0.1, repeat: {count: =pvInputs, step: 2}, unit: V, title: {en: "PV voltage, input $n", ru: "Напряжение солнечных панелей, вход $n"}}
        pvCurrent$n: {address: 33050, scale: 0.1, repeat: {count: =pvInputs, step: 2}, unit: A, title: {en: "PV current, input $n", ru: "Ток солнечных панелей, вход $n"}}
        pvPower: {address: 33057, type: uint32, unit: W, title: {en: PV power, ru: Мощность солнечных панелей}}
        voltage: {address: 33073, scale: 0.1, when: phases == 1, unit: V, title: {en: Voltage, ru: Напряжение}}
        voltageA: {address: 33073, scale: 0.1, when: phases == 3, unit: V, title: {en: "Voltage, phase A", ru: "Напряжение, фаза A"}}
        voltageB: {address: 33074, scale: 0.1, when: phases == 3, unit: V, title: {en: "Voltage, phase B", ru: "Напряжение, фаза B"}}
        voltageC: {address: 33075, scale: 0.1, when: phases == 3, unit: V, title: {en: "Voltage, phase C", ru: "Напряжение, фаза C"}}
        current: {address: 33076, scale: 0.1, when: phases == 1, unit: A, title: {en: Current, ru: Ток}}
        currentA: {address: 33076, scale: 0.1, when: phases == 3, unit: A, title: {en: "Current, phase A", ru: "Ток, фаза A"}}
        currentB: {address: 33077, scale: 0.1, when: phases == 3, unit: A, title: {en: "Current, phase B", ru: "Ток, фаза B"}}
        currentC: {address: 33078, scale: 0.1, when: phases == 3, unit: A, title: {en: "Current, phase C", ru: "Ток, фаза C"}}
        activePower: {address: 33079, type: int32, unit: W, title: {en: Active power, ru: Активная мощность}}
        reactivePower: {address: 33081, type: int32, unit: var, title: {en: Reactive power, ru: Реактивная мощность}}
        apparentPower: {address: 33083, type: int32, unit: VA, title: {en: Apparent power, ru: Полная мощность}}
        temperature: {address: 33093, type: int16, scale: 0.1, unit: °C, title: {en: Internal temperature, ru: Внутренняя температура}}
        frequency: {address: 33094, scale: 0.01, unit: Hz, title: {en: Frequency, ru: Частота}}
        state: {address: 33095, enum: {0: waiting, 1: openLoop, 2: starting, 3: running}, simulate: running, title: {en: Operating state, ru: Состояние}}

    - table: input
      points:
        batteryVoltage: {address: 33133, scale: 0.1, simulate: 52, unit: V, title: {en: Battery voltage, ru: Напряжение батареи}}
        batteryCurrent: {address: 33134, type: int16, scale: 0.1, formula: *directed, status: *knownDirection, unit: A, title: {en: Current from the battery, ru: Ток от батареи}}
        batteryState: {address: 33135, enum: {0: charging, 1: discharging}, simulate: discharging, title: {en: Battery state, ru: Состояние батареи}}
        batteryLevel: {address: 33139, unit: "%", title: {en: Battery charge level, ru: Уровень заряда батареи}}
        batteryHealth: {address: 33140, unit: "%", title: {en: Battery state of health, ru: Остаточный ресурс батареи}}
        loadPower: {address: 33147, unit: W, title: {en: Load power, ru: Мощность нагрузки}}
        backupPower: {address: 33148, unit: W, title: {en: Backup output power, ru: Мощность резервного выхода}}
        batteryPower: {address: 33149, type: int32, formula: *directed, status: *knownDirection, unit: W, title: {en: Power from the battery, ru: Мощность от батареи}}
        batteryChargeEnergy: {address: 33161, type: uint32, unit: kWh, title: {en: Energy into the battery, ru: Энергия заряда батареи}}
        batteryChargeEnergyToday: {address: 33163, scale: 0.1, unit: kWh, title: {en: Energy into the battery today, ru: Энергия заряда батареи за сегодня}}
        batteryDischargeEnergy: {address: 33165, type: uint32, unit: kWh, title: {en: Energy from the battery, ru: Энергия разряда батареи}}
        batteryDischargeEnergyToday: {address: 33167, scale: 0.1, unit: kWh, title: {en: Energy from the battery today, ru: Энергия разряда батареи за сегодня}}
        gridImportEnergyToday: {address: 33171, scale: 0.1, unit: kWh, title: {en: Energy from the grid today, ru: Энергия из сети за сегодня}}
        gridExportEnergyToday: {address: 33175, scale: 0.1, unit: kWh, title: {en: Energy to the grid today, ru: Энергия в сеть за сегодня}}
        loadEnergy: {address: 33177, type: uint32, unit: kWh, title: {en: Load energy, ru: Потребление нагрузки}}
        loadEnergyToday: {address: 33179, scale: 0.1, unit: kWh, title: {en: Load energy today, ru: Потребление нагрузки за сегодня}}

    # The meter counts feeding in as positive.
    - table: input
      points:
        gridVoltageA: {address: 33251, scale: 0.1, unit: V, title: {en: "Grid voltage, phase A", ru: "Напряжение сети, фаза A"}}
        gridVoltageB: {address: 33253, scale: 0.1, unit: V, title: {en: "Grid voltage, phase B", ru: "Напряжение сети, фаза B"}}
        gridVoltageC: {address: 33255, scale: 0.1, unit: V, title: {en: "Grid voltage, phase C", ru: "Напряжение сети, фаза C"}}
        gridCurrentA: {address: 33252, scale: 0.01, unit: A, title: {en: "Grid current, phase A", ru: "Ток сети, фаза A"}}
        gridCurrentB: {address: 33254, scale: 0.01, unit: A, title: {en: "Grid current, phase B", ru: "Ток сети, фаза B"}}
        gridCurrentC: {address: 33256, scale: 0.01, unit: A, title: {en: "Grid current, phase C", ru: "Ток сети, фаза C"}}
        gridPowerA: {address: 33257, type: int32, scale: -1, invalid: *int32, unit: W, title: {en: "Power from the grid, phase A", ru: "Мощность из сети, фаза A"}}
        gridPowerB: {address: 33259, type: int32, scale: -1, invalid: *int32, unit: W, title: {en: "Power from the grid, phase B", ru: "Мощность из сети, фаза B"}}
        gridPowerC: {address: 33261, type: int32, scale: -1, invalid: *int32, unit: W, title: {en: "Power from the grid, phase C", ru: "Мощность из сети, фаза C"}}
        gridPower: {address: 33263, type: int32, scale: -1, invalid: *int32, unit: W, title: {en: Power from the grid, ru: Мощность из сети}}
        gridReactivePowerA: {address: 33265, type: int32, invalid: *int32, unit: var, title: {en: "Grid reactive power, phase A", ru: "Реактивная мощность сети, фаза A"}}
        gridReactivePowerB: {address: 33267, type: int32, invalid: *int32, unit: var, title: {en: "Grid reactive power, phase B", ru: "Реактивная мощность сети, фаза B"}}
        gridReactivePowerC: {address: 33269, type: int32, invalid: *int32, unit: var, title: {en: "Grid reactive power, phase C", ru: "Реактивная мощность сети, фаза C"}}
        gridReactivePower: {address: 33271, type: int32, invalid: *int32, unit: var, title: {en: Grid reactive power, ru: Реактивная мощность сети}}
        gridApparentPowerA: {address: 33273, type: int32, invalid: *int32, unit: VA, title: {en: "Grid apparent power, phase A", ru: "Полная мощность сети, фаза A"}}
        gridApparentPowerB: {address: 33275, type: int32, invalid: *int32, unit: VA, title: {en: "Grid apparent power, phase B", ru: "Полная мощность сети, фаза B"}}
        gridApparentPowerC: {address: 33277, type: int32, invalid: *int32, unit: VA, title: {en: "Grid apparent power, phase C", ru: "Полная мощность сети, фаза C"}}
        gridApparentPower: {address: 33279, type: int32, invalid: *int32, unit: VA, title: {en: Grid apparent power, ru: Полная мощность сети}}
        gridPowerFactor: {address: 33281, type: int16, scale: 0.01, simulate: 1, title: {en: Grid power factor, ru: Коэффициент мощности сети}}
        gridFrequency: {address: 33282, scale: 0.01, unit: Hz, title: {en: Grid frequency, ru: Частота сети}}
        gridImportEnergy: {address: 33283, type: uint32, scale: 0.01, unit: kWh, title: {en: Energy from the grid, ru: Энергия из сети}}
        gridExportEnergy: {address: 33285, type: uint32, scale: 0.01, unit: kWh, title: {en: Energy to the grid, ru: Энергия в сеть}}
