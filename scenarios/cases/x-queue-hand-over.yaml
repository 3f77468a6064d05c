format: 1
case: x-queue-hand-over
title: Off-network / Floor Control / Hand-over of the Queue among Three Users
steps-are: own

purposes:
  1: The UE takes over the queue with the floor, and grants the floor to the user in it
  2: In the queue, the UE follows the floor to the next arbitrator, and takes its grant

needs:
  ue.acknowledge: false
  group.queueing: true
  ue.floor-priority: 0

parties:
  C: {ue.id: "sip:user-c@example.org", timers.T206: 600s}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: basic}}
  - {step: 3, expect: GROUP CALL ACCEPT, by: C, from: 2}
  - {step: 4, use: ss-talks}
  - {step: 5, use: queued}
  - {step: 6, user: ptt-press, by: C}
  - {step: 7, expect: Floor Request, by: C, remember: {c: ssrc}}
  - step: 8
    send: Floor Queue Position Info
    with: {queued-user-id: "sip:user-c@example.org", queued-ssrc: $c, queue-position: 2}
  - step: 9
    send: Floor Granted
    with: {user-id: $ue.id, queued-user-id: "sip:user-c@example.org", queued-ssrc: $c, queue-position: 1, queue-priority: 0}
  - {step: 10, use: takes-grant, tp: 1}
  - {step: 11, user: ptt-release}
  - step: 12
    expect: Floor Granted
    with: {user-id: "sip:user-c@example.org", granted-ssrc: $c}
    tp: 1
    clause: TS 24.380 7.2.3.5.6
  - {step: 13, expect: RTP, by: C}

  - {step: 14, user: ptt-press}
  - {step: 15, expect: Floor Request, tp: 2, clause: TS 24.380 7.2.3.4.2}
  - {step: 16, expect: Floor Queue Position Info, by: C, with: {queued-user-id: $ue.id}}
  - {step: 17, send: Floor Request, with: {floor-priority: 255}}
  - {step: 18, expect: Floor Granted, by: C, with: {user-id: $ss.id, queued-user-id: $ue.id}}
  - {step: 19, ss: talk}
  - {step: 20, wait: T205*C205}
  - {step: 21, send: Floor Granted, with: {user-id: $ue.id}}
  - {step: 22, use: takes-grant, tp: 2, clause: "TS 24.380 7.2.3.8.9, 7.2.3.8.2"}
  - {step: 23, use: let-go, tp: 2}
  - {step: 24, use: hang-up}
