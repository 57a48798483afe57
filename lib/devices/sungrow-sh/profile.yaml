format: 1
id: sungrow-sh
title: {en: Sungrow SH hybrid inverter, ru: Гибридный инвертор Sungrow SH}
maker: Sungrow
kind: inverter

line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

settings:
  phases:
    title: {en: Phases, ru: Число фаз}
    type: choice
    default: 3
    options: [1, 3]
  batteryPowerAt:
    title: {en: Register of the battery’s power (5213 needs recent firmware), ru: Регистр мощности батареи (для 5213 нужно новое ПО)}
    type: choice
    default: 13021
    options: [13021, 5213]

definitions:
  - &int32 {0x7FFFFFFF: invalid}
  - &states
    {2: stopped, 8: standby, 0x10: initialStandby, 0x20: starting, 0x40: running, 0x100: fault, 0x400: maintenance,
     0x800: forced, 0x1000: offGrid, 0x2501: restarting, 0x4000: externalControl}
  # Older firmware gives the power without a sign. The flow's bits 1 and 2 are charging and discharging.
  - &signedPower "(powerFlow & 2) != 0 ? -abs(raw) : (powerFlow & 4) != 0 ? abs(raw) : rawBatteryCurrent < 0 ? -abs(raw) : raw"

modbus:
  unitId: 1
  timeout: 3000
  restMs: 30
  functions: [4]
  order: CDAB
  maxGap: 11
  identify: [deviceType, serialNumber, ratedPower]
  match: {isHybrid: true}
  groups:
    - table: input
      poll: once
      points:
        serialNumber: {address: 4989, type: string, length: 10, title: {en: Serial number, ru: Заводской номер}}
        deviceType: {address: 4999, serve: 0xE03, title: {en: Device type code, ru: Код типа устройства}}
        isHybrid: {formula: deviceType >= 0xD00 && deviceType < 0xF00 && batteryLevel <= 100, hidden: true}
        ratedPower: {address: 5000, scale: 100, simulate: 10000, unit: W, title: {en: Rated power, ru: Номинальная мощность}}

    - table: input
      points:
        exportEnergyToday: {address: 5002, scale: 0.1, unit: kWh, title: {en: Energy put out today, ru: Отданная энергия за сегодня}}
        temperature: {address: 5007, type: int16, scale: 0.1, unit: °C, title: {en: Internal temperature, ru: Внутренняя температура}}
        pvVoltage$n: {address: 5010, scale: 0.1, repeat: {count: 2, step: 2}, unit: V, title: {en: "PV voltage, input $n", ru: "Напряжение солнечных панелей, вход $n"}}
        pvCurrent$n: {address: 5011, scale: 0.1, repeat: {count: 2, step: 2}, unit: A, title: {en: "PV current, input $n", ru: "Ток солнечных панелей, вход $n"}}
        pvPower: {address: 5016, type: uint32, unit: W, title: {en: PV power, ru: Мощность солнечных панелей}}
        voltage: {address: 5018, scale: 0.1, when: phases == 1, unit: V, title: {en: Voltage, ru: Напряжение}}
        voltageA: {address: 5018, scale: 0.1, when: phases == 3, unit: V, title: {en: "Voltage, phase A", ru: "Напряжение, фаза A"}}
        voltageB: {address: 5019, scale: 0.1, when: phases == 3, unit: V, title: {en: "Voltage, phase B", ru: "Напряжение, фаза B"}}
        voltageC: {address: 5020, scale: 0.1, when: phases == 3, unit: V, title: {en: "Voltage, phase C", ru: "Напряжение, фаза C"}}
        reactivePower: {address: 5032, type: int32, unit: var, title: {en: Reactive power, ru: Реактивная мощность}}
        powerFactor: {address: 5034, type: int16, scale: 0.001, simulate: 1, title: {en: Power factor, ru: Коэффициент мощности}}
        # The WiNet stick gives hundredths of a hertz, and the inverter's own port tenths.
        frequency: {address: 5035, scale: 0.1, formula: "raw > 100 ? raw / 10 : raw", unit: Hz, title: {en: Frequency, ru: Частота}}

    - table: input
      when: phases == 3
      points:
        gridPowerA: {address: 5602, type: int32, invalid: *int32, unit: W, title: {en: "Power from the grid, phase A", ru: "Мощность из сети, фаза A"}}
        gridPowerB: {address: 5604, type: int32, invalid: *int32, unit: W, title: {en: "Power from the grid, phase B", ru: "Мощность из сети, фаза B"}}
        gridPowerC: {address: 5606, type: int32, invalid: *int32, unit: W, title: {en: "Power from the grid, phase C", ru: "Мощность из сети, фаза C"}}
        backupPowerA: {address: 5722, type: int16, unit: W, title: {en: "Backup output power, phase A", ru: "Мощность резервного выхода, фаза A"}}
        backupPowerB: {address: 5723, type: int16, unit: W, title: {en: "Backup output power, phase B", ru: "Мощность резервного выхода, фаза B"}}
        backupPowerC: {address: 5724, type: int16, unit: W, title: {en: "Backup output power, phase C", ru: "Мощность резервного выхода, фаза C"}}
        backupPower: {formula: backupPowerA + backupPowerB + backupPowerC, unit: W, title: {en: Backup output power, ru: Мощность резервного выхода}}
        gridVoltageA: {address: 5740, scale: 0.1, invalid: {0x7FFF: invalid, 0xFFFF: invalid}, unit: V, title: {en: "Grid voltage, phase A", ru: "Напряжение сети, фаза A"}}
        gridVoltageB: {address: 5741, scale: 0.1, invalid: {0x7FFF: invalid, 0xFFFF: invalid}, unit: V, title: {en: "Grid voltage, phase B", ru: "Напряжение сети, фаза B"}}
        gridVoltageC: {address: 5742, scale: 0.1, invalid: {0x7FFF: invalid, 0xFFFF: invalid}, unit: V, title: {en: "Grid voltage, phase C", ru: "Напряжение сети, фаза C"}}
        gridCurrentA: {address: 5743, scale: 0.01, invalid: {0xFFFF: invalid}, unit: A, title: {en: "Grid current, phase A", ru: "Ток сети, фаза A"}}
        gridCurrentB: {address: 5744, scale: 0.01, invalid: {0xFFFF: invalid}, unit: A, title: {en: "Grid current, phase B", ru: "Ток сети, фаза B"}}
        gridCurrentC: {address: 5745, scale: 0.01, invalid: {0xFFFF: invalid}, unit: A, title: {en: "Grid current, phase C", ru: "Ток сети, фаза C"}}

    - table: input
      points:
        state: {address: 12999, enum: *states, simulate: running, title: {en: Operating state, ru: Состояние}}
        powerFlow: {address: 13000, simulate: 5, hidden: true}
        loadPower: {address: 13007, type: int32, invalid: *int32, unit: W, title: {en: Load power, ru: Мощность нагрузки}}
        gridPower: {address: 13009, type: int32, scale: -1, invalid: *int32, unit: W, title: {en: Power from the grid, ru: Мощность из сети}}
        batteryVoltage: {address: 13019, scale: 0.1, unit: V, title: {en: Battery voltage, ru: Напряжение батареи}}
        rawBatteryCurrent: {address: 13020, type: int16, scale: 0.1, simulate: 4, hidden: true}
        batteryCurrent: {formula: abs(rawBatteryCurrent) * sign(batteryPower), unit: A, title: {en: Current from the battery, ru: Ток от батареи}}
        batteryPower: {address: 13021, when: batteryPowerAt == 13021, type: int16, formula: *signedPower, unit: W, title: {en: Power from the battery, ru: Мощность от батареи}}
        batteryLevel: {address: 13022, scale: 0.1, unit: "%", title: {en: Battery charge level, ru: Уровень заряда батареи}}
        batteryHealth: {address: 13023, scale: 0.1, unit: "%", title: {en: Battery state of health, ru: Остаточный ресурс батареи}}
        batteryTemperature: {address: 13024, type: int16, scale: 0.1, unit: °C, title: {en: Battery temperature, ru: Температура батареи}}
        current: {address: 13030, type: int16, scale: 0.1, when: phases == 1, unit: A, title: {en: Current, ru: Ток}}
        currentA: {address: 13030, type: int16, scale: 0.1, when: phases == 3, unit: A, title: {en: "Current, phase A", ru: "Ток, фаза A"}}
        currentB: {address: 13031, type: int16, scale: 0.1, when: phases == 3, unit: A, title: {en: "Current, phase B", ru: "Ток, фаза B"}}
        currentC: {address: 13032, type: int16, scale: 0.1, when: phases == 3, unit: A, title: {en: "Current, phase C", ru: "Ток, фаза C"}}
        activePower: {address: 13033, type: int32, unit: W, title: {en: Active power, ru: Активная мощность}}

    - table: input
      when: batteryPowerAt == 5213
      points:
        batteryPower: {address: 5213, type: int32, unit: W, title: {en: Power from the battery, ru: Мощность от батареи}}

    - table: input
      scale: 0.1
      points:
        pvEnergyToday: {address: 13001, unit: kWh, title: {en: PV energy today, ru: Выработка солнечных панелей за сегодня}}
        pvEnergy: {address: 13002, type: uint32, unit: kWh, title: {en: PV energy, ru: Выработка солнечных панелей}}
        pvExportEnergyToday: {address: 13004, unit: kWh, title: {en: PV energy to the grid today, ru: Энергия от панелей в сеть за сегодня}}
        pvExportEnergy: {address: 13005, type: uint32, unit: kWh, title: {en: PV energy to the grid, ru: Энергия от панелей в сеть}}
        pvChargeEnergyToday: {address: 13011, unit: kWh, title: {en: PV energy into the battery today, ru: Энергия от панелей в батарею за сегодня}}
        pvChargeEnergy: {address: 13012, type: uint32, unit: kWh, title: {en: PV energy into the battery, ru: Энергия от панелей в батарею}}
        pvDirectEnergyToday: {address: 13016, unit: kWh, title: {en: PV energy used at once today, ru: Энергия от панелей в нагрузку за сегодня}}
        pvDirectEnergy: {address: 13017, type: uint32, unit: kWh, title: {en: PV energy used at once, ru: Энергия от панелей в нагрузку}}
        batteryDischargeEnergyToday: {address: 13025, unit: kWh, title: {en: Energy from the battery today, ru: Энергия разряда батареи за сегодня}}
        batteryDischargeEnergy: {address: 13026, type: uint32, unit: kWh, title: {en: Energy from the battery, ru: Энергия разряда батареи}}
        gridImportEnergyToday: {address: 13035, unit: kWh, title: {en: Energy from the grid today, ru: Энергия из сети за сегодня}}
        gridImportEnergy: {address: 13036, type: uint32, unit: kWh, title: {en: Energy from the grid, ru: Энергия из сети}}
        batteryChargeEnergyToday: {address: 13039, unit: kWh, title: {en: Energy into the battery today, ru: Энергия заряда батареи за сегодня}}
        batteryChargeEnergy: {address: 13040, type: uint32, unit: kWh, title: {en: Energy into the battery, ru: Энергия заряда батареи}}
        gridExportEnergyToday: {address: 13044, unit: kWh, title: {en: Energy to the grid today, ru: Энергия в сеть за сегодня}}
        gridExportEnergy: {address: 13045, type: uint32, unit: kWh, title: {en: Energy to the grid, ru: Энергия в сеть}}
