format: 1
id: abb-b23
title: {en: B23 and B24 three-phase meters, ru: Трёхфазные счётчики B23 и B24}
maker: ABB
kind: meter
line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

# A type's largest value stands for what this meter, or this wiring, does not measure.
definitions:
  - &uint16 {type: uint16, invalid: {0xFFFF: invalid}}
  - &int16 {type: int16, invalid: {0x7FFF: invalid}}
  - &uint32 {type: uint32, invalid: {0xFFFFFFFF: invalid}}
  - &int32 {type: int32, invalid: {0x7FFFFFFF: invalid}}
  - &uint64 {type: uint64, invalid: {"0xFFFFFFFFFFFFFFFF": invalid}}
  - &int64 {type: int64, invalid: {"0x7FFFFFFFFFFFFFFF": invalid}}

modbus:
  unitId: 1
  functions: [3, 6, 16]
  identify: [modelName, serialNumber, firmware]
  match: {modelName: [B23*, B24*]}

  groups:
    - <<: *uint32
      table: holding
      points:
        voltageA: {address: 0x5B00, unit: V, scale: 0.1, title: {en: Voltage of phase A, ru: Напряжение фазы A}}
        voltageB: {address: 0x5B02, unit: V, scale: 0.1, title: {en: Voltage of phase B, ru: Напряжение фазы B}}
        voltageC: {address: 0x5B04, unit: V, scale: 0.1, title: {en: Voltage of phase C, ru: Напряжение фазы C}}
        voltageAB: {address: 0x5B06, unit: V, scale: 0.1, simulate: {min: 395, max: 402}, title: {en: Voltage between phases A and B, ru: Напряжение между фазами A и B}}
        voltageBC: {address: 0x5B08, unit: V, scale: 0.1, simulate: {min: 395, max: 402}, title: {en: Voltage between phases B and C, ru: Напряжение между фазами B и C}}
        voltageCA: {address: 0x5B0A, unit: V, scale: 0.1, simulate: {min: 395, max: 402}, title: {en: Voltage between phases C and A, ru: Напряжение между фазами C и A}}
        currentA: {address: 0x5B0C, unit: A, scale: 0.01, title: {en: Current of phase A, ru: Ток фазы A}}
        currentB: {address: 0x5B0E, unit: A, scale: 0.01, title: {en: Current of phase B, ru: Ток фазы B}}
        currentC: {address: 0x5B10, unit: A, scale: 0.01, title: {en: Current of phase C, ru: Ток фазы C}}
        neutralCurrent: {address: 0x5B12, unit: A, scale: 0.01, simulate: {min: 0.1, max: 0.4}, title: {en: Neutral current, ru: Ток нейтрали}}

    - <<: *int32
      table: holding
      scale: 0.01
      points:
        activePower: {address: 0x5B14, unit: W, simulate: {min: 2550, max: 2670}, title: {en: Active power, ru: Активная мощность}}
        activePowerA: {address: 0x5B16, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase A, ru: Активная мощность фазы A}}
        activePowerB: {address: 0x5B18, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase B, ru: Активная мощность фазы B}}
        activePowerC: {address: 0x5B1A, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase C, ru: Активная мощность фазы C}}
        reactivePower: {address: 0x5B1C, unit: var, simulate: {min: 840, max: 900}, title: {en: Reactive power, ru: Реактивная мощность}}
        reactivePowerA: {address: 0x5B1E, unit: var, simulate: {min: 280, max: 300}, title: {en: Reactive power of phase A, ru: Реактивная мощность фазы A}}
        reactivePowerB: {address: 0x5B20, unit: var, simulate: {min: 280, max: 300}, title: {en: Reactive power of phase B, ru: Реактивная мощность фазы B}}
        reactivePowerC: {address: 0x5B22, unit: var, simulate: {min: 280, max: 300}, title: {en: Reactive power of phase C, ru: Реактивная мощность фазы C}}
        apparentPower: {address: 0x5B24, unit: VA, simulate: {min: 2690, max: 2820}, title: {en: Apparent power, ru: Полная мощность}}
        apparentPowerA: {address: 0x5B26, unit: VA, simulate: {min: 895, max: 940}, title: {en: Apparent power of phase A, ru: Полная мощность фазы A}}
        apparentPowerB: {address: 0x5B28, unit: VA, simulate: {min: 895, max: 940}, title: {en: Apparent power of phase B, ru: Полная мощность фазы B}}
        apparentPowerC: {address: 0x5B2A, unit: VA, simulate: {min: 895, max: 940}, title: {en: Apparent power of phase C, ru: Полная мощность фазы C}}

    - <<: *uint16
      table: holding
      points:
        frequency: {address: 0x5B2C, unit: Hz, scale: 0.01, title: {en: Frequency, ru: Частота}}

    - <<: *int16
      table: holding
      scale: 0.001
      simulate: {min: 0.94, max: 0.96}
      points:
        powerFactor: {address: 0x5B3A, title: {en: Power factor, ru: Коэффициент мощности}}
        powerFactorA: {address: 0x5B3B, title: {en: Power factor of phase A, ru: Коэффициент мощности фазы A}}
        powerFactorB: {address: 0x5B3C, title: {en: Power factor of phase B, ru: Коэффициент мощности фазы B}}
        powerFactorC: {address: 0x5B3D, title: {en: Power factor of phase C, ru: Коэффициент мощности фазы C}}

    - <<: *uint64
      table: holding
      scale: 0.01
      points:
        importEnergy: {address: 0x5000, unit: kWh, title: {en: Imported energy, ru: Принятая энергия}}
        exportEnergy: {address: 0x5004, unit: kWh, title: {en: Exported energy, ru: Отданная энергия}}
        importReactiveEnergy: {address: 0x500C, unit: kvarh, title: {en: Imported reactive energy, ru: Принятая реактивная энергия}}
        exportReactiveEnergy: {address: 0x5010, unit: kvarh, title: {en: Exported reactive energy, ru: Отданная реактивная энергия}}
        importApparentEnergy: {address: 0x5018, unit: kVAh, title: {en: Imported apparent energy, ru: Принятая полная энергия}}
        exportApparentEnergy: {address: 0x501C, unit: kVAh, title: {en: Exported apparent energy, ru: Отданная полная энергия}}
        importEnergyA: {address: 0x5460, unit: kWh, title: {en: Imported energy of phase A, ru: Принятая энергия фазы A}}
        importEnergyB: {address: 0x5464, unit: kWh, title: {en: Imported energy of phase B, ru: Принятая энергия фазы B}}
        importEnergyC: {address: 0x5468, unit: kWh, title: {en: Imported energy of phase C, ru: Принятая энергия фазы C}}
        exportEnergyA: {address: 0x546C, unit: kWh, title: {en: Exported energy of phase A, ru: Отданная энергия фазы A}}
        exportEnergyB: {address: 0x5470, unit: kWh, title: {en: Exported energy of phase B, ru: Отданная энергия фазы B}}
        exportEnergyC: {address: 0x5474, unit: kWh, title: {en: Exported energy of phase C, ru: Отданная энергия фазы C}}
        importReactiveEnergyA: {address: 0x5484, unit: kvarh, poll: false, title: {en: Imported reactive energy of phase A, ru: Принятая реактивная энергия фазы A}}
        importReactiveEnergyB: {address: 0x5488, unit: kvarh, poll: false, title: {en: Imported reactive energy of phase B, ru: Принятая реактивная энергия фазы B}}
        importReactiveEnergyC: {address: 0x548C, unit: kvarh, poll: false, title: {en: Imported reactive energy of phase C, ru: Принятая реактивная энергия фазы C}}
        exportReactiveEnergyA: {address: 0x5490, unit: kvarh, poll: false, title: {en: Exported reactive energy of phase A, ru: Отданная реактивная энергия фазы A}}
        exportReactiveEnergyB: {address: 0x5494, unit: kvarh, poll: false, title: {en: Exported reactive energy of phase B, ru: Отданная реактивная энергия фазы B}}
        exportReactiveEnergyC: {address: 0x5498, unit: kvarh, poll: false, title: {en: Exported reactive energy of phase C, ru: Отданная реактивная энергия фазы C}}

    - <<: *int64
      table: holding
      scale: 0.01
      points:
        netEnergy: {address: 0x5008, unit: kWh, title: {en: Imported less exported energy, ru: Принятая энергия за вычетом отданной}}
        netReactiveEnergy: {address: 0x5014, unit: kvarh, title: {en: Imported less exported reactive energy, ru: Принятая реактивная энергия за вычетом отданной}}

    - table: holding
      poll: false
      points:
        serialNumber: {address: 0x8900, type: uint32, title: {en: Serial number, ru: Серийный номер}}
        firmware: {address: 0x8908, type: string, length: 8, simulate: "1.0.0", title: {en: Firmware version, ru: Версия прошивки}}
        modelName: {address: 0x8960, type: string, length: 6, serve: B23 112-100, title: {en: Model, ru: Модель}}
