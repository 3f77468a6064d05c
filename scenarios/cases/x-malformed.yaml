format: 1
case: x-malformed
title: Off-network / Malformed Messages / Unknown Elements / Other Groups
steps-are: own

purposes:
  1: The UE answers no malformed message, and works on
  2: The UE ignores the call of a group that it is not in
  3: The UE skips unknown optional elements of call control
  4: The UE skips unknown fields of floor control

needs:
  ue.acknowledge: false

blocks:
  # SS-UE1 holds the floor, and breaks a rule on purpose in two messages to the queued UE.
  faulty-queue:
    - {step: 1, use: queued, tp: none}
    - step: 2
      send: Floor Queue Position Info
      with: {user-id: $ue.id, queued-user-id: absent, queued-ssrc: absent, queue-position: absent, queue-priority: absent}
      text: It names no position
    - step: 3
      send: Floor Granted
      with: {user-id: $ue.id, queue-size: 1, queued-ssrc: 0xD, queue-position: 1, queue-priority: 0}
      text: Its queue names no user to whom the UE could pass the floor
    - {step: 4, send: Floor Granted, with: {user-id: $ue.id}, text: "A correct grant, for a UE that discards the first"}
    - {step: 5, use: takes-grant}
    - {step: 6, use: let-go}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, raw: "", to: monp}
  - {step: 3, raw: ff 00 01, to: monp, text: An unknown message type}
  - {step: 4, raw: 02 12 34 01, to: monp, text: An announcement that ends after its call type}
  - {step: 5, raw: 01 ff ff 73, to: monp, text: A probe whose group ID is longer than the datagram}
  - {step: 6, absent: [GROUP CALL ACCEPT, GROUP CALL ANNOUNCEMENT], for: 500ms, tp: 1, clause: TS 24.379 10.2.2.4.7.1}
  - {step: 7, use: terminate, with: {type: basic}, tp: 1}
  - {step: 8, raw: "80", to: speech, text: Speech without a whole header}
  - step: 9
    raw: 80 cc 00 09 00 00 00 0c 4d 43 50 54
    to: floor
    text: A floor message that is shorter than its length
  - step: 10
    raw: 81 cc 00 03 00 00 00 0c 4d 43 50 54 06 ff 73 69
    to: floor
    text: A Floor Granted whose User ID runs past the end
  - {step: 11, raw: 8d cc 00 02 00 00 00 0c 4d 43 50 54, to: floor, text: An unknown subtype}
  - {step: 11a, raw: 89 cc 00 02 00 00 00 0c 4d 43 50 54, to: floor, text: A Floor Queue Position Info without fields}
  - {step: 12, use: deny, tp: 1, clause: TS 24.380 7.2.3.1}
  - {step: 13, use: leave}

  - {step: 14, send: GROUP CALL ANNOUNCEMENT, with: {group-id: "sip:other-group@example.org"}}
  - {step: 15, absent: GROUP CALL ACCEPT, for: 500ms, tp: 2, clause: TS 24.379 10.2.2.4.3.3}
  - {step: 16, use: not-in-call, tp: 2}

  # An element of one octet, and one with a length.
  - {step: 17, send: GROUP CALL ANNOUNCEMENT, with: {unknown: [9f, 21 01 00]}}
  - {step: 18, expect: GROUP CALL ACCEPT, tp: 3, clause: TS 24.379 I.2.2.7}
  - {step: 19, use: ss-talks}
  - {step: 20, user: ptt-press}
  - {step: 21, expect: Floor Request}
  - {step: 22, send: Floor Deny, with: {unknown: 63 02 00 00}}
  - {step: 23, absent: [Floor Taken, Floor Request, RTP], since: 20, for: T201*C201, tp: 4, clause: TS 24.380 8.1.4}
  - {step: 24, user: ptt-release}
  - {step: 24a, if: {group.queueing: true}, use: faulty-queue, tp: 1, clause: TS 24.380 7.2.3.1}
  - {step: 25, use: hang-up}
