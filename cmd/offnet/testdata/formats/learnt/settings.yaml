# Settings that offnet learn measured in 7.1.1.pcapng. Use them with --config.
# Heard sip:alice@lab.example at 192.0.2.1, in the group sip:mcptt-group-A@mcptt-op.gov at 239.1.2.3.
# A value that was learnt is not thereby judged correct: check it against what the device is meant to have.
# WARNING: 2 users were heard: sip:alice@lab.example, sip:mcptt-client-B@mcptt-op.gov. These are the settings of sip:alice@lab.example; --user names another.

ue.id: sip:alice@lab.example              # the device's user
group.id: sip:mcptt-group-A@mcptt-op.gov  # the group that it named
group.address: 239.1.2.3                  # where it sent call control
group.speech-port: 31000                  # from its SDP
group.floor-port: 31010                   # from its SDP
group.refresh-interval: 10s               # from its announcement
ue.confirm-mode: true                     # whether its announcement asks for GROUP CALL ACCEPT
group.payload-type: 99                    # of the codec AMR-WB
group.octet-align: false                  # from its SDP
group.queueing: true                      # from its SDP
ue.floor-priority: 0                      # from its first Floor Request
timers.TFG1: 500ms                        # wait for a call announcement; measured 500ms
timers.TFG3: 120ms                        # call probe retransmission; measured 120ms, the median of 4 from 120ms to 120ms
timers.T201: 40ms                         # Floor Request retransmission; measured 40ms, the median of 5 from 40ms to 40ms
counters.C201: 5                          # Floor Requests before the floor is taken; counted
timers.TFG11: 1s                          # emergency end retransmission; measured 1s, the median of 4 from 1s to 1s
counters.CFG11: 5                         # copies of GROUP CALL EMERGENCY END; counted
timers.TFG12: 1s                          # imminent peril end retransmission; measured 1s, the median of 4 from 1s to 1s
counters.CFG12: 5                         # copies of GROUP CALL IMMINENT PERIL END; counted

# Not learnt, so the bench assumes the defaults:
#   TFG4, TFG5, TFB1, TFB2, TFB3, TFP1, TFP2, TFP3, TFP4, TFP5: these did not show; see the device's configuration.
#   TFP6, TFP7, TFP8, TFP9, TFE1, TFE2, T203, T204, T205, T206: these did not show; see the device's configuration.
#   T207, T230, T233, CFP1, CFP3, CFP4, CFP6, C204, C205: these did not show; see the device's configuration.
#   ue.acknowledge, ue.allow-*, group.allow-*: no message tells these; see the device's configuration.

# For the reports, and for the cases that do not apply:
# device.name: NAME
# device.firmware: VERSION
# device.unsupported: [private-calls, broadcast]
