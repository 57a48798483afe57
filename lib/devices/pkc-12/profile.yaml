format: 1
id: pkc-12
title: {en: PKC-12 twelve-channel current meter, ru: Измеритель тока двенадцатиканальный ПКЦ-12}
maker: {en: NPP Avtomatika, ru: НПП «Автоматика»}
kind: indicator
driver: pkc-12

line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 2}

settings:
  channels:
    title: {en: Channels in use, ru: Число используемых каналов}
    type: integer
    default: 12
    min: 1
    max: 12
  writeRestMs:
    title: {en: Time to store a written value, ru: Время записи значения в память}
    type: integer
    default: 100
    min: 0
    max: 5000
    unit: ms
    assumed: true

modbus:
  functions: [1, 3, 8, 16, 17, 19]
  timeout: 500
  order: CDAB
  merge: false
  maxRead: 2
  maxReadBits: 48
  maxWrite: 2
  writeRestMs: =writeRestMs
  exceptions:
    4: {title: the meter is busy writing its memory. Try again later, busy: true}
  match: {looksCalibrated: true}
  blocks:
    - {table: coil, address: 0, length: 48}

  points:
    # No register names the model, but a PKC-12's scale has four digits, and with the gain spans a part of a 12-bit ADC.
    looksCalibrated: {formula: "adcSpan >= 100 && adcMin1 + adcSpan <= 4096 && max(abs(scaleMin1), abs(scaleMax1)) <= 9999", hidden: true}
    adcSpan: {formula: "(scaleMax1 - scaleMin1) * 65536000 / gain1", hidden: true}

  groups:
    - repeat: {count: =channels}
      points:
        reading$n:
          title: {en: Reading of channel $n, ru: Показание канала $n}
          formula: "scaleMin$n + gain$n * (adc$n - adcMin$n) / 65536000"
          decimals: 3
          status:
            - {point: adc$n, codes: {4095: overRange}, otherwise: good, optional: true}
            - {point: loopOpen$n, codes: {1: sensorBreak}, optional: true}
            - {point: programming, codes: {1: programming}, keep: true}
        # Under 3.6 mA in a 4-20 mA loop. A 0-5 mA channel begins near code 0, where an open loop can't be told from zero.
        loopOpen$n: {formula: "adcMin$n >= 400 && adc$n < 0.9 * adcMin$n", hidden: true}
        # A rising scale's gain may pass 2^31, so the top bit is no sign.
        gain$n:
          title: {en: Gain of channel $n (Kper), ru: Коэффициент пересчёта канала $n (Кпер)}
          formula: "scaleMax$n < scaleMin$n ? gainWord$n - 2 ** 32 : gainWord$n"
          poll: false
        adc$n: {table: holding, address: 0xC0, bit: 0, width: 12, poll: false, simulate: {min: 1900, max: 2800}, title: {en: ADC code of channel $n, ru: Код АЦП канала $n}}

    - table: coil
      repeat: {count: =channels, step: 2}
      points:
        lowAlarm$n: {address: 0, title: {en: Channel $n is below its low set-point, ru: Канал $n ниже нижней уставки}}
        highAlarm$n: {address: 1, title: {en: Channel $n is above its high set-point, ru: Канал $n выше верхней уставки}}
        lowAlarmMemory$n: {address: 24, poll: false, title: {en: Channel $n has been below its low set-point, ru: Канал $n был ниже нижней уставки}}
        highAlarmMemory$n: {address: 25, poll: false, title: {en: Channel $n has been above its high set-point, ru: Канал $n был выше верхней уставки}}

    # Whoever reads the change flag clears it, another program too, so these are also read again now and then.
    - table: holding
      repeat: {count: =channels, step: 16}
      poll: false
      interval: 600000
      refreshOn: memoryWritten
      points:
        gainWord$n: {address: 0, type: uint32, hidden: true, simulate: 2098495}
        adcMin$n: {address: 2, bit: 0, width: 12, simulate: 811, title: {en: ADC code at the lowest current of channel $n (Imin), ru: Код АЦП при минимальном токе канала $n (Imin)}}
        scaleMin$n: {address: 4, type: int32, scale: 0.001, simulate: 0, title: {en: Start of the scale of channel $n (Mmin), ru: Нижний предел индикации канала $n (Mmin)}}
        scaleMax$n: {address: 6, type: int32, scale: 0.001, simulate: 100, title: {en: End of the scale of channel $n (Mmax), ru: Верхний предел индикации канала $n (Mmax)}}

    - table: holding
      repeat: {count: =channels, step: 16}
      poll: false
      points:
        decimals$n: {address: 3, bit: 0, width: 2, enum: {0: 3, 1: 2, 2: 1, 3: 0}, simulate: 1, title: {en: Decimal places on the display of channel $n (CDP), ru: Число знаков после запятой канала $n (CDP)}}

    - table: holding
      repeat: {count: =channels, step: 16}
      type: int32
      scale: 0.001
      writable: true
      poll: false
      points:
        lowSetpoint$n: {address: 8, min: -9999, max: 9999, simulate: 10, title: {en: Low set-point of channel $n (Mnu), ru: Нижняя уставка канала $n (Mnu)}}
        highSetpoint$n: {address: 10, min: -9999, max: 9999, simulate: 90, title: {en: High set-point of channel $n (Mvu), ru: Верхняя уставка канала $n (Mvu)}}
        lowHysteresis$n: {address: 12, min: 0, max: 9999, simulate: 1, title: {en: Hysteresis of the low set-point of channel $n (GisNU), ru: Гистерезис нижней уставки канала $n (GisNU)}}
        highHysteresis$n: {address: 14, min: 0, max: 9999, simulate: 1, title: {en: Hysteresis of the high set-point of channel $n (GisVU), ru: Гистерезис верхней уставки канала $n (GisVU)}}

    - table: holding
      address: 0xCC
      poll: false
      points:
        autoSwitching: {bit: 15, simulate: true, title: {en: Display steps through the channels, ru: Автоматическое переключение каналов}}
        programming: {bit: 14, title: {en: Being programmed from its panel, ru: Идёт программирование с панели}}
        memoryWritten: {bit: 13, title: {en: Settings changed since this was last read (FLWR), ru: Настройки изменены после прошлого чтения (FLWR)}}
        displayMode:
          title: {en: What the display shows, ru: Режим индикации}
          bit: 8
          width: 3
          enum: {0: reading, 1: lowSetpoint, 2: highSetpoint, 3: alarmMemory, 4: scaleMin, 5: scaleMax, 6: lowHysteresis, 7: highHysteresis}
        displayedChannel: {bit: 0, width: 4, simulate: 1, title: {en: Channel on the display, ru: Канал на индикаторе}}
