"""Runs under Wine: a command, while a window of Excel's class is open."""

import subprocess
import sys
import time

import win32gui

kind = win32gui.WNDCLASS()
kind.lpszClassName = "XLMAIN"
win32gui.CreateWindow(win32gui.RegisterClass(kind), "Book1 - Excel", 0, 0, 0, 9, 9, 0, 0, 0, None)
with subprocess.Popen(f'"{sys.argv[1]}" {" ".join(sys.argv[2:])}') as program:  # NSIS: no quotes
    while program.poll() is None:
        win32gui.PumpWaitingMessages()
        time.sleep(0.05)
sys.exit(program.returncode)
