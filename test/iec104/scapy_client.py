"""A client made of scapy's frames. It interrogates, reads the counters and sends a set point, and prints what scapy reads in the answers."""
import json
import socket
import sys
import time

from scapy.contrib.scada import iec104 as iec

link = socket.create_connection(("127.0.0.1", int(sys.argv[1])), timeout=20)
stream = link.makefile("rb")
sent = received = 0
objects = []


def read():
    head = stream.read(2)
    return iec.iec104_decode(head + stream.read(head[1]))


def ask(one):
    global sent, received
    link.sendall(bytes(iec.IEC104_I_Message_SingleIOA(tx_seq_num=sent, rx_seq_num=received, cot=6, common_asdu_address=1, io=[one])))
    sent += 1
    while True:
        frame = read()
        received += 1
        objects.extend(dict(each.fields, type=frame.type_id, cause=frame.cot, negative=frame.ack) for each in frame.io)
        if frame.cot == 10 or frame.ack:
            return


link.sendall(bytes(iec.IEC104_U_Message(startdt_act=1)))
assert read().startdt_con == 1
ask(iec.IEC104_IO_C_IC_NA_1_IOA(qoi=20))
ask(iec.IEC104_IO_C_CI_NA_1_IOA(rqt=5))
for age in (60, 0):
    now = time.gmtime(time.time() - age)
    tag = dict(sec_milli=now.tm_sec * 1000, minutes=now.tm_min, hours=now.tm_hour, day_of_month=now.tm_mday, month=now.tm_mon, year=now.tm_year % 100)
    ask(iec.IEC104_IO_C_SE_TB_1_IOA(information_object_address=3, scaled_value=1234, **tag))
print(json.dumps(objects))
