format: 1
case: x-implicit-downgrade
title: Off-network / Group Call / Implicit End of Emergency and Imminent Peril
steps-are: own

purposes:
  1: When TFG13 runs out, and not before, the emergency call becomes a basic one, with no message
  2: When TFG14 runs out, and not before, the imminent peril call becomes a basic one, with no message
  3: The UE merges its emergency call into an older one, and from Release 17 on leaves TFG13 running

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
    - {step: 4, absent: [GROUP CALL EMERGENCY END, GROUP CALL IMMINENT PERIL END], for: 5s}
    - {step: 5, use: in-call}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: emergency}}
  - {step: 3, use: lapses, tp: 1, clause: "TS 24.379 10.2.3.4.8.8, 10.2.3.4.1.1"}
  - {step: 4, send: GROUP CALL ANNOUNCEMENT, with: {call-type: imminent-peril}}
  - {step: 5, use: lapses, tp: 2, clause: "TS 24.379 10.2.3.4.8.9, 10.2.3.4.1.2"}

  - {step: 6, use: leave}
  - {step: 7, use: terminate, with: {type: emergency}}
  - {step: 8, wait: 2s}
  - step: 9
    send: GROUP CALL ANNOUNCEMENT
    with: {call-identifier: $id + 1, call-type: emergency, call-start-time: $now - 10, confirm-mode-indication: absent}
    text: SS announces an older call that has just become an emergency
  - {step: 10, use: in-call, tp: 3, clause: TS 24.379 10.2.3.4.9}
  - {step: 11, ss: lapse}
  - {step: 12, wait: 2800ms}
  - {step: 13, from-release: 17, use: in-call, tp: 3, clause: TS 24.379 10.2.3.4.9}
  - {step: 14, use: hang-up}
