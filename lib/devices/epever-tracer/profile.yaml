format: 1
id: epever-tracer
title: {en: Tracer solar charge controller, ru: Контроллер заряда Tracer}
maker: EPEver
kind: inverter

line: {baudRate: 115200, dataBits: 8, parity: none, stopBits: 1}

definitions:
  - &chargerAlarms
    {4: pvShort, 7: loadMosfetShort, 8: loadShort, 9: loadOverCurrent, 10: inputOverCurrent, 11: antiReverseMosfetShort,
     12: mosfetFault, 13: chargingMosfetShort}
  - &loadAlarms
    {1: fault, 4: outputOverVoltage, 5: boostOverVoltage, 6: highSideShort, 7: inputOverVoltage, 8: outputVoltageAbnormal,
     9: cannotStop, 10: cannotDischarge, 11: shortCircuit}

modbus:
  unitId: 1
  functions: [2, 3, 4, 43]
  order: CDAB
  groups:
    - table: input
      scale: 0.01
      points:
        ratedChargeCurrent: {address: 0x3005, poll: once, unit: A, title: {en: Rated charging current, ru: Номинальный ток заряда}}
        ratedLoadCurrent: {address: 0x300E, poll: once, unit: A, title: {en: Rated load current, ru: Номинальный ток нагрузки}}
        pvVoltage1: {address: 0x3100, simulate: {min: 30, max: 40}, unit: V, title: {en: "PV voltage, input 1", ru: "Напряжение солнечных панелей, вход 1"}}
        pvCurrent1: {address: 0x3101, unit: A, title: {en: "PV current, input 1", ru: "Ток солнечных панелей, вход 1"}}
        pvPower: {address: 0x3102, type: uint32, unit: W, title: {en: PV power, ru: Мощность солнечных панелей}}
        batteryVoltage: {address: 0x3104, simulate: 13.2, unit: V, title: {en: Battery voltage, ru: Напряжение батареи}}
        chargeCurrent: {address: 0x3105, unit: A, title: {en: Charger’s output current, ru: Ток на выходе зарядного устройства}}
        chargePower: {address: 0x3106, type: uint32, unit: W, title: {en: Charger’s output power, ru: Мощность на выходе зарядного устройства}}
        loadVoltage: {address: 0x310C, simulate: 13.2, unit: V, title: {en: Load voltage, ru: Напряжение нагрузки}}
        loadCurrent: {address: 0x310D, unit: A, title: {en: Load current, ru: Ток нагрузки}}
        loadPower: {address: 0x310E, type: uint32, unit: W, title: {en: Load power, ru: Мощность нагрузки}}
        batteryTemperature: {address: 0x3110, type: int16, unit: °C, title: {en: Battery temperature, ru: Температура батареи}}
        temperature: {address: 0x3111, type: int16, unit: °C, title: {en: Internal temperature, ru: Внутренняя температура}}
        remoteBatteryTemperature: {address: 0x311B, type: int16, unit: °C, title: {en: Temperature at the remote sensor, ru: Температура выносного датчика}}
        systemVoltage: {address: 0x311D, simulate: 12, unit: V, title: {en: Rated system voltage, ru: Номинальное напряжение системы}}
        pvVoltageMaxToday: {address: 0x3300, simulate: 42, unit: V, title: {en: Highest PV voltage today, ru: Наибольшее напряжение панелей за сегодня}}
        pvVoltageMinToday: {address: 0x3301, simulate: 0, unit: V, title: {en: Lowest PV voltage today, ru: Наименьшее напряжение панелей за сегодня}}
        batteryVoltageMaxToday: {address: 0x3302, simulate: 14.4, unit: V, title: {en: Highest battery voltage today, ru: Наибольшее напряжение батареи за сегодня}}
        batteryVoltageMinToday: {address: 0x3303, simulate: 12.4, unit: V, title: {en: Lowest battery voltage today, ru: Наименьшее напряжение батареи за сегодня}}
        loadEnergyToday: {address: 0x3304, type: uint32, unit: kWh, title: {en: Load energy today, ru: Потребление нагрузки за сегодня}}
        loadEnergyThisMonth: {address: 0x3306, type: uint32, unit: kWh, title: {en: Load energy this month, ru: Потребление нагрузки за месяц}}
        loadEnergyThisYear: {address: 0x3308, type: uint32, unit: kWh, title: {en: Load energy this year, ru: Потребление нагрузки за год}}
        loadEnergy: {address: 0x330A, type: uint32, unit: kWh, title: {en: Load energy, ru: Потребление нагрузки}}
        pvEnergyToday: {address: 0x330C, type: uint32, unit: kWh, title: {en: PV energy today, ru: Выработка солнечных панелей за сегодня}}
        pvEnergyThisMonth: {address: 0x330E, type: uint32, unit: kWh, title: {en: PV energy this month, ru: Выработка солнечных панелей за месяц}}
        pvEnergyThisYear: {address: 0x3310, type: uint32, unit: kWh, title: {en: PV energy this year, ru: Выработка солнечных панелей за год}}
        pvEnergy: {address: 0x3312, type: uint32, unit: kWh, title: {en: PV energy, ru: Выработка солнечных панелей}}
        batteryCurrent: {address: 0x331B, type: int32, scale: -0.01, unit: A, title: {en: Current from the battery, ru: Ток от батареи}}

    - table: input
      points:
        batteryLevel: {address: 0x311A, unit: "%", title: {en: Battery charge level, ru: Уровень заряда батареи}}
        batteryPower: {formula: batteryVoltage * batteryCurrent, decimals: 2, unit: W, title: {en: Power from the battery, ru: Мощность от батареи}}
        batteryState: {address: 0x3200, bit: 0, width: 4, enum: {0: normal, 1: overVoltage, 2: underVoltage, 3: overDischarged, 4: fault}, title: {en: Battery state, ru: Состояние батареи}}
        batteryTemperatureState: {address: 0x3200, bit: 4, width: 4, enum: {0: normal, 1: hot, 2: cold}, title: {en: Battery temperature state, ru: Состояние батареи по температуре}}
        batteryAlarms: {address: 0x3200, flags: {8: resistanceAbnormal, 15: wrongRatedVoltage}, title: {en: Battery alarms, ru: Аварии батареи}}
        state: {address: 0x3201, bit: 2, width: 2, enum: {0: notCharging, 1: float, 2: boost, 3: equalizing}, simulate: boost, title: {en: Charging stage, ru: Стадия заряда}}
        pvState: {address: 0x3201, bit: 14, width: 2, enum: {0: normal, 1: noInput, 2: tooHigh, 3: error}, title: {en: State of the PV input, ru: Состояние входа панелей}}
        alarms: {address: 0x3201, flags: *chargerAlarms, title: {en: Charger alarms, ru: Аварии зарядного устройства}}
        loadOn: {address: 0x3202, bit: 0, title: {en: The load is on, ru: Нагрузка включена}}
        loadAlarms: {address: 0x3202, flags: *loadAlarms, title: {en: Load output alarms, ru: Аварии выхода нагрузки}}

    - table: discrete
      points:
        overheated: {address: 0x2000, title: {en: The controller is too hot, ru: Перегрев контроллера}}
        night: {address: 0x200C, title: {en: It is night, ru: Ночь}}

    - table: holding
      scale: 0.01
      poll: false
      simulate: 13
      points:
        overVoltageDisconnect: {address: 0x9003, unit: V, title: {en: Over-voltage disconnect, ru: Отключение по перенапряжению}}
        chargingLimit: {address: 0x9004, unit: V, title: {en: Charging limit, ru: Предел заряда}}
        overVoltageReconnect: {address: 0x9005, unit: V, title: {en: Over-voltage reconnect, ru: Включение после перенапряжения}}
        equalizeVoltage: {address: 0x9006, unit: V, title: {en: Equalizing voltage, ru: Напряжение выравнивающего заряда}}
        boostVoltage: {address: 0x9007, unit: V, title: {en: Boost voltage, ru: Напряжение форсированного заряда}}
        floatVoltage: {address: 0x9008, unit: V, title: {en: Float voltage, ru: Напряжение поддерживающего заряда}}
        boostReconnect: {address: 0x9009, unit: V, title: {en: Return to boost, ru: Возврат к форсированному заряду}}
        lowVoltageReconnect: {address: 0x900A, unit: V, title: {en: Low-voltage reconnect, ru: Включение нагрузки после разряда}}
        underVoltageRecover: {address: 0x900B, unit: V, title: {en: End of the under-voltage warning, ru: Снятие предупреждения о разряде}}
        underVoltageWarning: {address: 0x900C, unit: V, title: {en: Under-voltage warning, ru: Предупреждение о разряде}}
        lowVoltageDisconnect: {address: 0x900D, unit: V, title: {en: Low-voltage disconnect, ru: Отключение нагрузки при разряде}}
        dischargingLimit: {address: 0x900E, unit: V, title: {en: Discharging limit, ru: Предел разряда}}
