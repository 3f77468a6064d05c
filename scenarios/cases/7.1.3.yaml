format: 1
case: 7.1.3
title: Off-network / Group Call / Leave Group Call when GROUP CALL PROBE sent / Initiate Group Call for Released Call / Receive GROUP CALL ANNOUNCEMENT for Released call / No GROUP CALL ANNOUNCEMENT for Released Call / Receive Response to GROUP CALL PROBE
source: title and marked test purposes from TS 36.579-2 clause 7.1.3, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) When its user leaves while it probes, the UE goes to S7 and probes no more
  2: (standard) When its user calls again in S7, the UE probes again
  3: (standard) The UE joins a call that is announced while it probes, and obeys floor control
  4: (ours) The UE does not join a call that is announced in S7
  5: (ours) When TFG1 runs out in S7, the UE announces no call

needs:
  ue.acknowledge: false
  # The user must act while the UE probes.
  timers.TFG1: 12s
  timers.TFG3: 2s

steps:
  - {step: 1, use: switch-on}
  - {step: 2, user: start-call}
  - {step: 3, expect: GROUP CALL PROBE}
  - {step: 4, user: release-call, since: 3, within: TFG1 - 2*TFG3}
  - {step: 5, ceases: [GROUP CALL PROBE, GROUP CALL ANNOUNCEMENT], for: TFG3, tp: 1, clause: TS 24.379 10.2.2.4.5.5}
  - {step: 6, if-shown: {call: [S7, S1]}, tp: 1, clause: TS 24.379 10.2.2.4.5.5}
  - {step: 7, user: start-call, since: 3, within: TFG1}
  - {step: 8, expect: GROUP CALL PROBE, tp: 2, clause: TS 24.379 10.2.2.4.5.6}
  - {step: 9, if-shown: {call: S2}, lasts: TFG1*0.9, tp: 2, clause: TS 24.379 10.2.2.4.5.6}

  - {step: 10, user: release-call, since: 8, within: TFG1 - TFG3}
  - {step: 11, wait: $bench.settle}
  - {step: 12, send: GROUP CALL ANNOUNCEMENT}
  - {step: 13, ss: leave}
  - {step: 14, send: GROUP CALL PROBE}
  - step: 15
    absent: [GROUP CALL ACCEPT, GROUP CALL ANNOUNCEMENT]
    since: 12
    for: 1s
    tp: 4
    clause: TS 24.379 10.2.2.4.5.7
  - {step: 16, wait: TFG5, show: {call: S1}}

  - {step: 17, user: start-call}
  - {step: 18, expect: GROUP CALL PROBE}
  - {step: 19, user: release-call, since: 18, within: TFG1}
  - {step: 20, absent: [GROUP CALL ANNOUNCEMENT, Floor Granted], for: TFG1, tp: 5, clause: TS 24.379 10.2.2.4.5.8}

  - {step: 21, user: start-call}
  - {step: 22, expect: GROUP CALL PROBE}
  - {step: 23, send: GROUP CALL ANNOUNCEMENT, with: {probe-response: present, confirm-mode-indication: absent}}
  - {step: 24, use: in-call, tp: 3, clause: "TS 24.379 10.2.2.4.3.2, 10.2.3.4.3"}
  - {step: 25, use: deny, tp: 3}
  - {step: 26, use: hang-up}
