"""A pseudo-terminal that takes as long as an 8N1 wire: PROTOCOL BAUD [DEAD_UNIT].

Prints its path. Each line on standard input is answered with the silences seen since the last one.
"""
import json
import os
import select
import sys
import time
import tty

protocol, baud = sys.argv[1], int(sys.argv[2])
dead_unit = int(sys.argv[3]) if len(sys.argv) > 3 else None
char = 10 / baud
silence = 0.00175 if baud > 19200 else 3.5 * char


def with_crc(data):
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ 0xA001 if crc & 1 else crc >> 1
    return data + crc.to_bytes(2, "little")


def modbus(request):
    size = 2 * request[5]
    return b"" if request[0] == dead_unit else with_crc(request[:2] + bytes([size]) + b"\x01" * size)


events = 0


def iec101(request):
    """A station that always has another class 1 event: a single point with a CP56 time tag."""
    global events
    control, address = request[4:6] if request[0] == 0x68 else request[1:3]
    if control & 15 not in (10, 11):
        body = bytes([0x20 | (11 if control & 15 == 9 else 0), address])
        return b"\x10" + body + bytes([sum(body) & 255, 0x16])
    events += 1
    tag = (events % 60000).to_bytes(2, "little") + bytes([0, 12, 1, 1, 26])
    body = bytes([0x28, address, 30, 1, 3, 1, 1, 0, events & 1]) + tag
    return bytes([0x68, len(body), len(body), 0x68]) + body + bytes([sum(body) & 255, 0x16])


near, far = os.openpty()
tty.setraw(far)
print(json.dumps(os.ttyname(far)), flush=True)
answered_at, silences = None, []
while True:
    ready = select.select([near, 0], [], [])[0]
    heard_at = time.perf_counter()
    if 0 in ready:
        if not os.read(0, 100):
            break
        broken = sum(gap < silence for gap in silences)
        print(json.dumps({"exchanges": len(silences), "broken": broken}), flush=True)
        silences = []
        continue
    request = os.read(near, 1024)
    if answered_at:
        silences.append(heard_at - answered_at)
    answer = modbus(request) if protocol == "modbus" else iec101(request)
    if not answer:
        continue
    due = heard_at + (len(request) + len(answer)) * char + silence
    time.sleep(max(0, due - time.perf_counter() - 0.0005))
    while time.perf_counter() < due:
        pass
    answered_at = time.perf_counter()
    os.write(near, answer)
