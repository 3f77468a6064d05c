format: 1
case: 7.1.6
title: Off-network / Group Call / Merge Two Calls
source: title and marked test purposes from TS 36.579-2 clause 7.1.6, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) The UE merges its call into one of equal type and start time with a lower identifier, and obeys floor control there
  2: (ours) The UE keeps its call when the other has the higher identifier

needs:
  ue.acknowledge: false

blocks:
  anew:
    - {use: leave}
    - {use: originate, with: {type: basic}}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: originate, with: {type: basic}}
  # No identifier lies below the first or above the last, so such a call starts anew.
  - {step: 3, if: {id: [0, 65535]}, use: anew}

  - step: 4
    send: GROUP CALL ANNOUNCEMENT
    with: {call-identifier: $id + 1, call-start-time: $start}
    aside: true
    text: SS announces a call that loses
  - {step: 5, use: in-call, tp: 2, clause: TS 24.379 10.2.2.4.6.1}

  - step: 6
    send: GROUP CALL ANNOUNCEMENT
    with: {call-identifier: $id - 1, call-start-time: $start}
    text: SS announces a call that wins
  - step: 7
    ceases: RTP
    for: 500ms
    tp: 1
    text: "Check: UE starts floor control anew, as terminating participant"
    clause: TS 24.379 10.2.2.4.6.1
  - {step: 8, use: in-call, tp: 1, clause: "TS 24.379 10.2.2.4.6.1, 10.2.3.4.9"}
  - {step: 9, user: ptt-release}
  - {step: 10, use: deny, tp: 1}
  - {step: 11, use: hang-up}
