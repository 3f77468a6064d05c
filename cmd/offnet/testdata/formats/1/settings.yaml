# Settings of format 1. Every later release must read this file as it is.
ue.id: sip:anna@example.org
ss:
  id: sip:ben@example.org
  ssrc: 0x0B0B0B0B
  speech: no
group:
  id: sip:crew@example.org
  address: 239.255.0.7
  queueing: false
  user-priorities:
    - sip:anna@example.org=3
    - sip:ben@example.org=2
timers: {TFG5: 2s, T201: 0.1 s}
counters.C201: 2
gnss.start: 2026-01-01T00:00:00Z
