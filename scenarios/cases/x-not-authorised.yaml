format: 1
case: x-not-authorised
title: Off-network / User Not Authorised
steps-are: own

purposes:
  1: A user who may not use off-network services neither joins nor starts a call

needs:
  ue.acknowledge: false
  ue.allow-off-network: false

steps:
  - {step: 1, user: power-on}
  - {step: 2, user: register, optional: true}
  - {step: 3, send: GROUP CALL ANNOUNCEMENT}
  - {step: 4, ss: leave}
  - {step: 5, user: start-call, optional: true}
  - {step: 6, absent: [GROUP CALL ACCEPT, GROUP CALL PROBE, GROUP CALL ANNOUNCEMENT], since: 3, for: 1s, tp: 1, clause: TS 24.379 4.11}
