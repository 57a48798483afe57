format: 1
id: deye-hybrid-3p
title: {en: Deye or Sunsynk three-phase hybrid inverter, ru: Трёхфазный гибридный инвертор Deye или Sunsynk}
maker: Deye
kind: inverter

line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

settings:
  highVoltage:
    title: {en: A model for high-voltage batteries, ru: Модель для высоковольтных батарей}
    type: boolean
    default: false
  energyStep:
    title: {en: Step of the energy counters (1 on high-voltage models from firmware 1098), ru: Шаг счётчиков энергии (1 у высоковольтных моделей с ПО 1098)}
    type: choice
    default: 0.1
    options: [0.1, 1]
    unit: kWh
    assumed: true
  pvInputs:
    title: {en: PV inputs, ru: Число входов солнечных панелей}
    type: choice
    default: 4
    options: [4, 8]
  secondBattery:
    title: {en: A second battery input is used, ru: Используется второй вход батареи}
    type: boolean
    default: false
  above32kW:
    title: {en: AC power may pass 32 kW, ru: Мощность переменного тока бывает выше 32 кВт}
    type: boolean
    default: false

definitions:
  - &tens "=highVoltage ? 10 : 1"
  - &lowVoltageType "=highVoltage ? 'wrongModel' : 'good'"
  - &highVoltageType "=highVoltage ? 'good' : 'wrongModel'"
  # With highVoltage set wrongly, these values would be off by a factor of ten.
  - &suitsType
    point: deviceType
    codes: {5: *lowVoltageType, 0x500: *lowVoltageType, 6: *highVoltageType, 7: *highVoltageType, 8: *highVoltageType,
            0x600: *highVoltageType, 0x601: *highVoltageType}
    otherwise: good
    optional: true

modbus:
  unitId: 1
  functions: [3]
  order: CDAB
  # A power's high word lies far from its low word, and both must come in one request.
  maxRead: "=above32kW ? 125 : 38"
  maxGap: "=above32kW ? 25 : 3"
  identify: [deviceType]
  match: {deviceType: [5, 0x500, 6], state: [selfTest, running, alarm, fault]}
  groups:
    - table: holding
      points:
        deviceType: {address: 0, poll: once, serve: "=highVoltage ? 6 : 5", title: {en: Device type code, ru: Код типа устройства}}
        state: {address: 500, enum: {0: standby, 1: selfTest, 2: running, 3: alarm, 4: fault}, simulate: running, title: {en: Operating state, ru: Состояние}}
        transformerTemperature: {address: 540, scale: 0.1, offset: -100, unit: °C, title: {en: DC transformer temperature, ru: Температура трансформатора DC}}
        heatSinkTemperature: {address: 541, scale: 0.1, offset: -100, unit: °C, title: {en: Heat sink temperature, ru: Температура радиатора}}

    - table: holding
      scale: =energyStep
      points:
        batteryChargeEnergyToday: {address: 514, unit: kWh, title: {en: Energy into the battery today, ru: Энергия заряда батареи за сегодня}}
        batteryDischargeEnergyToday: {address: 515, unit: kWh, title: {en: Energy from the battery today, ru: Энергия разряда батареи за сегодня}}
        batteryChargeEnergy: {address: 516, type: uint32, unit: kWh, title: {en: Energy into the battery, ru: Энергия заряда батареи}}
        batteryDischargeEnergy: {address: 518, type: uint32, unit: kWh, title: {en: Energy from the battery, ru: Энергия разряда батареи}}
        gridImportEnergyToday: {address: 520, unit: kWh, title: {en: Energy from the grid today, ru: Энергия из сети за сегодня}}
        gridExportEnergyToday: {address: 521, unit: kWh, title: {en: Energy to the grid today, ru: Энергия в сеть за сегодня}}
        gridImportEnergy: {address: 522, type: uint32, unit: kWh, title: {en: Energy from the grid, ru: Энергия из сети}}
        gridExportEnergy: {address: 524, type: uint32, unit: kWh, title: {en: Energy to the grid, ru: Энергия в сеть}}
        loadEnergyToday: {address: 526, unit: kWh, title: {en: Load energy today, ru: Потребление нагрузки за сегодня}}
        loadEnergy: {address: 527, type: uint32, unit: kWh, title: {en: Load energy, ru: Потребление нагрузки}}
        pvEnergyToday: {address: 529, unit: kWh, title: {en: PV energy today, ru: Выработка солнечных панелей за сегодня}}
        pvEnergy: {address: 534, type: uint32, unit: kWh, title: {en: PV energy, ru: Выработка солнечных панелей}}
        generatorEnergyToday: {address: 536, unit: kWh, title: {en: Generator energy today, ru: Выработка генератора за сегодня}}
        generatorEnergy: {address: 537, type: uint32, unit: kWh, title: {en: Generator energy, ru: Выработка генератора}}

    - table: holding
      points:
        batteryTemperature: {address: 586, scale: 0.1, offset: -100, unit: °C, title: {en: Battery temperature, ru: Температура батареи}}
        batteryVoltage: {address: 587, scale: "=highVoltage ? 0.1 : 0.01", status: *suitsType, simulate: 52, unit: V, title: {en: Battery voltage, ru: Напряжение батареи}}
        batteryLevel: {address: 588, unit: "%", title: {en: Battery charge level, ru: Уровень заряда батареи}}
        batteryLevel2: {address: 589, when: secondBattery, unit: "%", title: {en: Charge level of the second battery, ru: Уровень заряда второй батареи}}
        batteryPower1: {address: 590, type: int16, scale: *tens, status: *suitsType, hidden: true}
        batteryPower: {formula: "=secondBattery ? 'batteryPower1 + batteryPower2' : 'batteryPower1'", unit: W, title: {en: Power from the battery, ru: Мощность от батареи}}
        batteryCurrent: {address: 591, type: int16, scale: 0.01, formula: abs(raw) * sign(batteryPower1), unit: A, title: {en: Current from the battery, ru: Ток от батареи}}
        batteryPower2: {address: 595, when: secondBattery, type: int16, scale: *tens, status: *suitsType, unit: W, title: {en: Power from the second battery, ru: Мощность от второй батареи}}

    - table: holding
      points:
        gridVoltageA: {address: 598, scale: 0.1, unit: V, title: {en: "Grid voltage, phase A", ru: "Напряжение сети, фаза A"}}
        gridVoltageB: {address: 599, scale: 0.1, unit: V, title: {en: "Grid voltage, phase B", ru: "Напряжение сети, фаза B"}}
        gridVoltageC: {address: 600, scale: 0.1, unit: V, title: {en: "Grid voltage, phase C", ru: "Напряжение сети, фаза C"}}
        gridFrequency: {address: 609, scale: 0.01, unit: Hz, title: {en: Grid frequency, ru: Частота сети}}
        gridCurrentA: {address: 613, type: int16, scale: 0.01, unit: A, title: {en: "Grid current, phase A", ru: "Ток сети, фаза A"}}
        gridCurrentB: {address: 614, type: int16, scale: 0.01, unit: A, title: {en: "Grid current, phase B", ru: "Ток сети, фаза B"}}
        gridCurrentC: {address: 615, type: int16, scale: 0.01, unit: A, title: {en: "Grid current, phase C", ru: "Ток сети, фаза C"}}
        voltageA: {address: 627, scale: 0.1, unit: V, title: {en: "Voltage, phase A", ru: "Напряжение, фаза A"}}
        voltageB: {address: 628, scale: 0.1, unit: V, title: {en: "Voltage, phase B", ru: "Напряжение, фаза B"}}
        voltageC: {address: 629, scale: 0.1, unit: V, title: {en: "Voltage, phase C", ru: "Напряжение, фаза C"}}
        currentA: {address: 630, type: int16, scale: 0.01, unit: A, title: {en: "Current, phase A", ru: "Ток, фаза A"}}
        currentB: {address: 631, type: int16, scale: 0.01, unit: A, title: {en: "Current, phase B", ru: "Ток, фаза B"}}
        currentC: {address: 632, type: int16, scale: 0.01, unit: A, title: {en: "Current, phase C", ru: "Ток, фаза C"}}
        frequency: {address: 638, scale: 0.01, unit: Hz, title: {en: Frequency, ru: Частота}}
        loadVoltageA: {address: 644, scale: 0.1, unit: V, title: {en: "Load voltage, phase A", ru: "Напряжение нагрузки, фаза A"}}
        loadVoltageB: {address: 645, scale: 0.1, unit: V, title: {en: "Load voltage, phase B", ru: "Напряжение нагрузки, фаза B"}}
        loadVoltageC: {address: 646, scale: 0.1, unit: V, title: {en: "Load voltage, phase C", ru: "Напряжение нагрузки, фаза C"}}
        loadFrequency: {address: 655, scale: 0.01, unit: Hz, title: {en: Load frequency, ru: Частота на нагрузке}}
        generatorVoltageA: {address: 661, scale: 0.1, unit: V, title: {en: "Generator voltage, phase A", ru: "Напряжение генератора, фаза A"}}
        generatorVoltageB: {address: 662, scale: 0.1, unit: V, title: {en: "Generator voltage, phase B", ru: "Напряжение генератора, фаза B"}}
        generatorVoltageC: {address: 663, scale: 0.1, unit: V, title: {en: "Generator voltage, phase C", ru: "Напряжение генератора, фаза C"}}

    - table: holding
      type: "=above32kW ? 'uint16' : 'int16'"
      points:
        gridPowerA: {address: 622, formula: "=above32kW ? 'gridPowerAHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Power from the grid, phase A", ru: "Мощность из сети, фаза A"}}
        gridPowerB: {address: 623, formula: "=above32kW ? 'gridPowerBHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Power from the grid, phase B", ru: "Мощность из сети, фаза B"}}
        gridPowerC: {address: 624, formula: "=above32kW ? 'gridPowerCHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Power from the grid, phase C", ru: "Мощность из сети, фаза C"}}
        gridPower: {address: 625, formula: "=above32kW ? 'gridPowerHigh * 65536 + raw' : 'raw'", unit: W, title: {en: Power from the grid, ru: Мощность из сети}}
        activePowerA: {address: 633, formula: "=above32kW ? 'activePowerAHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Active power, phase A", ru: "Активная мощность, фаза A"}}
        activePowerB: {address: 634, formula: "=above32kW ? 'activePowerBHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Active power, phase B", ru: "Активная мощность, фаза B"}}
        activePowerC: {address: 635, formula: "=above32kW ? 'activePowerCHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Active power, phase C", ru: "Активная мощность, фаза C"}}
        activePower: {address: 636, formula: "=above32kW ? 'activePowerHigh * 65536 + raw' : 'raw'", unit: W, title: {en: Active power, ru: Активная мощность}}
        backupPowerA: {address: 640, formula: "=above32kW ? 'backupPowerAHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Backup output power, phase A", ru: "Мощность резервного выхода, фаза A"}}
        backupPowerB: {address: 641, formula: "=above32kW ? 'backupPowerBHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Backup output power, phase B", ru: "Мощность резервного выхода, фаза B"}}
        backupPowerC: {address: 642, formula: "=above32kW ? 'backupPowerCHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Backup output power, phase C", ru: "Мощность резервного выхода, фаза C"}}
        backupPower: {address: 643, formula: "=above32kW ? 'backupPowerHigh * 65536 + raw' : 'raw'", unit: W, title: {en: Backup output power, ru: Мощность резервного выхода}}
        loadPowerA: {address: 650, formula: "=above32kW ? 'loadPowerAHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Load power, phase A", ru: "Мощность нагрузки, фаза A"}}
        loadPowerB: {address: 651, formula: "=above32kW ? 'loadPowerBHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Load power, phase B", ru: "Мощность нагрузки, фаза B"}}
        loadPowerC: {address: 652, formula: "=above32kW ? 'loadPowerCHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Load power, phase C", ru: "Мощность нагрузки, фаза C"}}
        loadPower: {address: 653, formula: "=above32kW ? 'loadPowerHigh * 65536 + raw' : 'raw'", unit: W, title: {en: Load power, ru: Мощность нагрузки}}
        generatorPowerA: {address: 664, formula: "=above32kW ? 'generatorPowerAHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Generator power, phase A", ru: "Мощность генератора, фаза A"}}
        generatorPowerB: {address: 665, formula: "=above32kW ? 'generatorPowerBHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Generator power, phase B", ru: "Мощность генератора, фаза B"}}
        generatorPowerC: {address: 666, formula: "=above32kW ? 'generatorPowerCHigh * 65536 + raw' : 'raw'", unit: W, title: {en: "Generator power, phase C", ru: "Мощность генератора, фаза C"}}
        generatorPower: {address: 667, formula: "=above32kW ? 'generatorPowerHigh * 65536 + raw' : 'raw'", unit: W, title: {en: Generator power, ru: Мощность генератора}}

    - table: holding
      when: above32kW
      type: int16
      simulate: 0
      points:
        gridPowerAHigh: {address: 687, hidden: true}
        gridPowerBHigh: {address: 688, hidden: true}
        gridPowerCHigh: {address: 689, hidden: true}
        gridPowerHigh: {address: 690, hidden: true}
        activePowerAHigh: {address: 691, hidden: true}
        activePowerBHigh: {address: 692, hidden: true}
        activePowerCHigh: {address: 693, hidden: true}
        activePowerHigh: {address: 694, hidden: true}
        backupPowerAHigh: {address: 696, hidden: true}
        backupPowerBHigh: {address: 697, hidden: true}
        backupPowerCHigh: {address: 698, hidden: true}
        backupPowerHigh: {address: 699, hidden: true}
        loadPowerAHigh: {address: 656, hidden: true}
        loadPowerBHigh: {address: 657, hidden: true}
        loadPowerCHigh: {address: 658, hidden: true}
        loadPowerHigh: {address: 659, hidden: true}
        generatorPowerAHigh: {address: 668, hidden: true}
        generatorPowerBHigh: {address: 669, hidden: true}
        generatorPowerCHigh: {address: 670, hidden: true}
        generatorPowerHigh: {address: 671, hidden: true}

    - table: holding
      points:
        pvPower$n: {address: 672, scale: *tens, status: *suitsType, repeat: {count: 4}, unit: W, title: {en: "PV power, input $n", ru: "Мощность солнечных панелей, вход $n"}}
        pvVoltage$n: {address: 676, scale: 0.1, repeat: {count: 4, step: 2}, unit: V, title: {en: "PV voltage, input $n", ru: "Напряжение солнечных панелей, вход $n"}}
        pvCurrent$n: {address: 677, scale: 0.1, repeat: {count: 4, step: 2}, unit: A, title: {en: "PV current, input $n", ru: "Ток солнечных панелей, вход $n"}}
        pvPower: {formula: "=pvInputs == 8 ? 'pvPower1 + pvPower2 + pvPower3 + pvPower4 + pvPower5 + pvPower6 + pvPower7 + pvPower8' : 'pvPower1 + pvPower2 + pvPower3 + pvPower4'", unit: W, title: {en: PV power, ru: Мощность солнечных панелей}}

    - table: holding
      when: pvInputs == 8
      repeat: {count: 4, from: 5}
      points:
        pvPower$n: {address: 727, scale: *tens, status: *suitsType, unit: W, title: {en: "PV power, input $n", ru: "Мощность солнечных панелей, вход $n"}}
