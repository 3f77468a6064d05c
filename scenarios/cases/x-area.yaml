format: 1
case: x-area
title: Off-network / Geographical Area / GNSS Outage / Move out of the Area
steps-are: own

purposes:
  1: Without a position, the UE starts no call
  2: With a position inside its area again, the UE sends
  3: Outside its area, the UE stops sending

needs:
  ue.acknowledge: false

steps:
  - {step: 1, use: switch-on}
  # The device must follow the bench's GNSS: by a feed, or else through its adapter.
  - {step: 2, gnss: outage}
  - {step: 3, user: start-call, optional: true}
  - {step: 4, absent: [GROUP CALL PROBE, GROUP CALL ANNOUNCEMENT, Floor Granted, RTP], for: TFG1 + 1s, tp: 1, clause: TS 24.334 10.2.3}
  - {step: 5, user: release-call, optional: true}
  - {step: 6, gnss: signal}
  - {step: 7, wait: TFG5}
  - {step: 8, use: originate, with: {type: basic}, tp: 2}
  - {step: 9, use: let-go, tp: 2}

  - {step: 10, gnss: leave-area}
  - {step: 11, absent: [GROUP CALL ANNOUNCEMENT, Floor Request, Floor Taken, RTP], for: 0s, until: 15, tp: 3, clause: TS 24.334 10.2.3}
  - {step: 12, send: GROUP CALL PROBE}
  - {step: 13, user: ptt-press, optional: true}
  - {step: 14, wait: 1s}
  - {step: 15, user: ptt-release, optional: true}
  - {step: 16, ss: leave}
  - {step: 17, user: release-call, optional: true}
  - {step: 18, gnss: enter-area}
  - {step: 19, wait: TFG5}
  - {step: 20, use: terminate, with: {type: basic}, tp: 2}
  - {step: 21, use: hang-up}
