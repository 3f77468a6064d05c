format: 1
case: x-broadcast-listener
title: Off-network / Broadcast Group Call / Listening / End of a Rejection
steps-are: own

purposes:
  1: In a broadcast call that its user has accepted, the UE follows the floor
  2: TFB1 after its user has rejected a broadcast call, the UE has forgotten it

needs:
  ue.acknowledge: true
  timers.TFB1: 6s
  timers.TFB2: 1s

steps:
  - {step: 1, use: switch-on}
  # A listener sends nothing, so all verdicts come from the display.
  - {step: 2, send: GROUP CALL BROADCAST, remember: {id: call-identifier}}
  - {step: 3, ss: leave}
  - {step: 4, user: reject-call, since: 2, within: TFB3}
  - {step: 5, wait: TFB1}
  - {step: 6, send: GROUP CALL BROADCAST, with: {call-identifier: $id}}
  - {step: 7, check: {broadcast: B3}, lasts: TFB3*0.9, tp: 2, clause: "TS 24.379 10.3.2.4.4, 10.3.2.4.11"}

  - {step: 8, user: accept-call, since: 6, within: TFB3}
  - {step: 8a, ss: talk}
  - {step: 8b, check: {broadcast: B2, floor: "O: has no permission"}, tp: 1, clause: TS 24.379 10.3.2.4.3}
  - {step: 9, use: hears-broadcast, tp: 1, clause: TS 24.379 10.3.2.4.3}
  - {step: 10, send: GROUP CALL BROADCAST END}
