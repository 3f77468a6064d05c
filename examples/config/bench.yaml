# What no XML document holds. Keys may be nested or dotted.
ss.id: sip:ben@example.org
ue:
  acknowledge: false
  peers:
    - sip:ben@example.org=192.0.2.2
timers:
  T204: 80ms  # the documents count these two in whole seconds
  T205: 0.08s
