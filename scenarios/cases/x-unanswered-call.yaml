format: 1
case: x-unanswered-call
title: Off-network / Group Call / MCPTT User Acknowledgement Required / No Answer
steps-are: own

purposes:
  1: The UE takes no part in a call that its user leaves unanswered, gives it up when TFG4 runs out, and later offers the next

needs:
  ue.acknowledge: true

steps:
  - {step: 1, use: switch-on}
  - {step: 2, send: GROUP CALL ANNOUNCEMENT}
  - {step: 3, ss: leave}
  - {step: 3a, user: upgrade-call, with: {type: emergency}, optional: true, text: The user tries to upgrade a call that only rings}
  - step: 4
    absent: [GROUP CALL ACCEPT, GROUP CALL ANNOUNCEMENT]
    since: 2
    for: TFG4 + TFG5
    tp: 1
    clause: TS 24.379 10.2.2.4.3.8, 10.2.3.4.12.2
  - {step: 5, send: GROUP CALL ANNOUNCEMENT}
  - {step: 6, user: accept-call, since: 5, within: TFG4}
  - {step: 7, expect: GROUP CALL ACCEPT, tp: 1, clause: TS 24.379 10.2.2.4.3.8}
  - {step: 8, use: hang-up}
