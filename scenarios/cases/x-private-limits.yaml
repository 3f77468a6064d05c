format: 1
case: x-private-limits
title: Off-network / Private Call / Emergency Call / Implicit End of Emergency / Maximum Duration
steps-are: own

purposes:
  1: The UE takes speech in place of PRIVATE CALL ACCEPT ACK
  2: When TFP8 runs out, the call becomes a normal private call
  3: When TFP5 runs out, the UE ends the call

needs:
  timers.TFP5: 10s
  timers.TFP8: 3s

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: find-ue}
  - {step: 3, send: PRIVATE CALL SETUP REQUEST}
  - {step: 4, expect: PRIVATE CALL ACCEPT}
  - {step: 5, ss: talk}
  - {step: 6, wait: 200ms}
  - {step: 7, use: ss-lets-go}
  - {step: 7a, send: Floor Request}
  - {step: 7b, expect: Floor Granted, with: {user-id: $ss.id}, within: 1s, tp: 1, clause: "TS 24.379 11.2.2.4.3.4, TS 24.380 7.2.3.3.5"}
  - {step: 7c, ss: talk}
  - {step: 7d, use: private-release-by-ss}

  # Only the acknowledgement starts TFP8; speech does not.
  - {step: 8, send: PRIVATE CALL SETUP REQUEST, with: {call-type: emergency-private}}
  - {step: 8a, expect: PRIVATE CALL ACCEPT}
  - {step: 8b, send: PRIVATE CALL ACCEPT ACK}
  - {step: 8c, ss: lapse}
  - {step: 9, wait: TFP8}
  # The Floor Request shows the type of the call.
  - {step: 10, use: deny, tp: 2, clause: "TS 24.379 11.2.3.4.4, 11.2.3.4.6A"}
  - {step: 12, ss: leave}
  - {step: 13, wait: TFP5 - TFP8}
  - {step: 14, use: private-has-ended, tp: 3, clause: TS 24.379 11.2.2.4.5.6}
