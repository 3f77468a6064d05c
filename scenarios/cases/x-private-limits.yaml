format: 1
case: x-private-limits
title: Off-network / Private Call / Emergency Call / Implicit End of Emergency / Maximum Duration
steps-are: own

purposes:
  1: The UE takes speech in place of PRIVATE CALL ACCEPT ACK, and is then in an emergency call
  2: When TFP8 runs out, the call becomes a normal private call
  3: When TFP5 runs out, the UE ends the call

needs:
  timers.TFP5: 8s
  timers.TFP8: 3s

blocks:
  # The Floor Granted must carry the bit of the call's type.
  grants:
    - {use: ss-lets-go}
    - {send: Floor Request}
    - {expect: Floor Granted, with: {user-id: $ss.id}, within: 1s, clause: TS 24.380 7.2.3.3.5}
    - {ss: talk}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: find-ue}
  - {step: 3, send: PRIVATE CALL SETUP REQUEST, with: {call-type: emergency-private}}
  - {step: 4, expect: PRIVATE CALL ACCEPT}
  - {step: 5, ss: talk}
  - {step: 6, wait: 200ms}
  - {step: 7, use: grants, tp: 1}
  - {step: 8, ss: lapse}
  - {step: 9, wait: TFP8}
  - {step: 10, use: grants, tp: 2}
  - {step: 11, use: ss-lets-go}
  - {step: 12, ss: leave}
  - {step: 13, wait: TFP5 - TFP8}
  - {step: 14, use: private-has-ended, tp: 3}
