"""A pymodbus server: FRAMING tcp|udp PORT, or FRAMING serial PATH. It holds the primer's worked examples.

Further arguments, as ADDRESS=VALUE, set holding registers.
"""
import asyncio
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.device import ModbusDeviceIdentification
from pymodbus.framer.ascii_framer import ModbusAsciiFramer
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.framer.socket_framer import ModbusSocketFramer
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer, ModbusUdpServer

framing, transport, place, *more = sys.argv[1:]
holding = dict((int(part, 0) for part in each.split("=")) for each in more)
framer = {"rtu": ModbusRtuFramer, "ascii": ModbusAsciiFramer, "tcp": ModbusSocketFramer}[framing]


def block(values):
    return ModbusSequentialDataBlock(0, [values.get(address, 0) for address in range(1100)])


async def main():
    unit = ModbusSlaveContext(
        co=block({100: 1, 200: 1, 300: 1, 400: 1}),
        di=block({10: 1, 100: 1}),
        hr=block({21: 0x0003, 107: 0x022B, **holding}),
        ir=block({20: 3, 21: 11, 22: 2021, 200: 0x0000, 201: 0xC1FC, 202: 0x0000, 203: 0x40A0}),
        zero_mode=True,
    )
    context = ModbusServerContext(slaves={1: unit}, single=False)
    identity = ModbusDeviceIdentification(info={0: "Riptide", 1: "PM", 2: "3.0"})
    if transport != "serial":
        kind = ModbusTcpServer if transport == "tcp" else ModbusUdpServer
        server = kind(context, framer, identity, ("127.0.0.1", int(place)), allow_reuse_address=True)
        serving = asyncio.create_task(server.serve_forever())
        await server.serving
    else:
        server = ModbusSerialServer(context, framer, identity, port=place, baudrate=115200)
        await server.start()
        serving = asyncio.create_task(server.serve_forever())
    print("ready", flush=True)
    await asyncio.wait([serving, asyncio.create_task(asyncio.sleep(120))])


asyncio.run(asyncio.wait_for(main(), 130))
