format: 1
case: x-private-emergency-time
title: Off-network / Private Call / TFP8 of Each Emergency
steps-are: own

purposes:
  1: TFP8 counts from the start of the present emergency, not of an earlier one
  2: An emergency that began by an upgrade, of either user, ends when TFP8 runs out

needs:
  ue.allow-private-emergency: true
  timers.TFP8: 4s

blocks:
  emergency-by-ss:
    - {send: PRIVATE CALL SETUP REQUEST, with: {call-type: emergency-private}}
    - {expect: PRIVATE CALL ACCEPT}
    - {send: PRIVATE CALL ACCEPT ACK}
  # SS-UE1 holds the floor. The UE's Floor Request shows the type of the call.
  denied:
    - {step: 1, expect: Floor Request, clause: TS 24.380 7.2.3.4.2}
    - {step: 2, send: Floor Deny}
    - {step: 3, user: ptt-release}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: find-ue}
  - {step: 3, use: emergency-by-ss}
  - {step: 4, wait: 2200ms}
  - {step: 5, use: private-release-by-ss}
  - {step: 6, use: emergency-by-ss}
  - {step: 7, use: ss-talks}
  - {step: 8, wait: 2s}
  - {step: 9, user: ptt-press, since: 6, within: TFP8*0.95}
  - {step: 10, use: denied, tp: 1, clause: "TS 24.379 11.2.3.4.7, 11.2.3.4.4"}

  - {step: 11, send: PRIVATE EMERGENCY CALL CANCEL}
  - {step: 12, expect: PRIVATE EMERGENCY CALL CANCEL ACK}
  - {step: 13, use: emergency-by-ss}
  - {step: 14, wait: 2100ms}
  - {step: 15, user: ptt-press, since: 13, within: TFP8*0.95}
  - {step: 16, use: denied, tp: 1, clause: "TS 24.379 11.2.3.4.6.5, 11.2.3.4.5.6"}
  - {step: 17, ss: lapse}
  - {step: 18, wait: TFP8 - 2s}
  - {step: 19, user: ptt-press}
  - {step: 20, use: denied, tp: 2, clause: "TS 24.379 11.2.3.4.5.6, 11.2.3.4.6A"}

  - {step: 21, use: private-upgrade}
  - {step: 22, ss: lapse}
  - {step: 23, wait: TFP8}
  - {step: 24, user: ptt-press}
  - {step: 25, use: denied, tp: 2, clause: "TS 24.379 11.2.3.4.5.3, 11.2.3.4.6A"}
  - {step: 26, use: private-release-by-ss}
