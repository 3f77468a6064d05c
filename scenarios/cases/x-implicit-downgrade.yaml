format: 1
case: x-implicit-downgrade
title: Off-network / Group Call / Implicit End of Emergency and Imminent Peril
steps-are: own

purposes:
  1: When TFG13 runs out, and not before, the emergency call becomes a basic one, with no message
  2: When TFG14 runs out, and not before, the imminent peril call becomes a basic one, with no message

needs:
  ue.acknowledge: false
  group.emergency-cancel: 4s
  group.imminent-peril-cancel: 4s

blocks:
  # Times are whole seconds, so the UE's timer runs for 3 to 5 s.
  lapses:
    - {step: 1, wait: 1500ms}
    - {step: 2, use: in-call}
    - {step: 3, ss: lapse}
    - {step: 4, absent: [GROUP CALL EMERGENCY END, GROUP CALL IMMINENT PERIL END], for: 5s, clause: TS 24.379 10.2.3.4.8}
    - {step: 5, use: in-call}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: emergency}}
  - {step: 3, use: lapses, tp: 1}
  - {step: 4, send: GROUP CALL ANNOUNCEMENT, with: {call-type: imminent-peril}}
  - {step: 5, use: lapses, tp: 2}
  - {step: 6, use: hang-up}
