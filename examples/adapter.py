#!/usr/bin/env python3
"""A device adapter to start from: it presses buttons through a text console.

    offnet run 7.1.8 --iface NAME --dut 'python3 adapter.py CONSOLE...'

CONSOLE is the command that opens the device's console, such as "adb shell" or
"ssh radio". As it stands, the adapter fits the console of "offnet ue". Change
COMMANDS and read_display to fit yours.
"""

import json
import re
import subprocess
import sys

# What to type for each verb. Case 7.1.8 needs no others.
COMMANDS = {
    "power-on": "power-on",
    "power-off": "power-off",
    "register": "register",
    "release-call": "release-call",
    "ptt-press": "ptt-press",
    "ptt-release": "ptt-release",
}

if len(sys.argv) < 2:
    sys.exit("usage: adapter.py CONSOLE..., where CONSOLE opens the device's console")

console = subprocess.Popen(sys.argv[1:], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def type_line(line):
    """Types a line and returns the answer, once the device has acted."""
    print(line, file=console.stdin, flush=True)
    for answer in console.stdout:
        if not answer.startswith("*"):  # not a notification
            return answer.strip()
    sys.exit("the console has closed")


def read_display():
    """Returns the status keys that the device shows, and only those."""
    state = re.search(r"\bS[1-7]\b", type_line("status"))
    return {"call": state.group()} if state else {}


def carry_out(request):
    if request["do"] == "status":
        return {"ok": True, **read_display()}
    if request["do"] not in COMMANDS:
        return {"ok": False, "error": "unsupported"}
    answer = type_line(COMMANDS[request["do"]])
    return {"ok": True} if answer == "ok" else {"ok": False, "error": answer}


for line in sys.stdin:
    request = json.loads(line)
    # Without the flush, the bench never sees the reply.
    print(json.dumps({"id": request["id"], **carry_out(request)}), flush=True)
