format: 1
case: x-alert-calls
title: Off-network / Emergency Alert / Calls in the Emergency State / A Repeat Restarts TFE1
steps-are: own

purposes:
  1: While its alert is raised, the UE's new group call is an emergency call
  2: So is its new private call
  3: Each repeat of another user's alert restarts TFE1

needs:
  ue.allow-alert: true
  ue.allow-cancel-alert: true
  ue.allow-private-call: true
  ue.allow-automatic-commencement: true
  ue.allow-private-emergency: true
  group.allow-alert: true
  group.allow-emergency: true
  timers.TFE1: 2s
  timers.TFE2: 1s

steps:
  - {step: 1, use: switch-on}
  - {step: 2, user: raise-alert}
  - {step: 3, expect: GROUP EMERGENCY ALERT}
  - {step: 4, user: start-private-call}
  - {step: 5, expect: PRIVATE CALL SETUP REQUEST, with: {call-type: emergency-private}, tp: 2, clause: TS 24.379 11.2.3.4.2}
  - {step: 6, send: PRIVATE CALL REJECT}

  - {step: 7, user: start-call, with: {type: basic}}
  - {step: 8, expect: GROUP CALL PROBE}
  - {step: 9, expect: GROUP CALL ANNOUNCEMENT, with: {call-type: emergency}, tp: 1, clause: TS 24.379 10.2.3.4.2}
  - {step: 10, expect: Floor Granted, from: 7, optional: true, within: 500ms}
  - {step: 11, expect: RTP, optional: true, within: 500ms}
  - {step: 12, use: hang-up}
  - {step: 13, user: cancel-alert}
  - {step: 14, expect: GROUP EMERGENCY ALERT CANCEL}

  - {step: 14a, wait: $bench.settle}
  - {step: 15, send: GROUP EMERGENCY ALERT}
  - {step: 16, expect: GROUP EMERGENCY ALERT ACK}
  - {step: 17, absent: GROUP EMERGENCY ALERT ACK, for: 0s, until: 19, tp: 3, clause: TS 24.379 12.2.3.4}
  - {step: 18, send: GROUP EMERGENCY ALERT, count: 4, every: TFE2}
  - {step: 19, wait: 300ms}
  - {step: 20, send: GROUP EMERGENCY ALERT CANCEL}
  - {step: 21, expect: GROUP EMERGENCY ALERT CANCEL ACK}
