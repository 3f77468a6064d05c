# Blocks that every case can use: floor control, in any kind of call.
blocks:
  deny:
    about: SS-UE1 takes the floor and refuses the UE's request, as in steps 6 to 10 of case 7.1.8.
    starts: The floor is idle.
    ends: The floor is idle.
    steps:
    - {step: 1, ss: take-floor}
    - {step: 2, user: ptt-press}
    - {step: 3, expect: Floor Request, clause: TS 24.380 7.2.3.4.2}
    - {step: 4, send: Floor Deny}
    - step: 5
      text: "Check: UE obeys the Floor Deny"
      absent: [Floor Taken, Floor Granted, Floor Request, RTP]
      since: 1
      for: T201*C201
      until: 7
      clause: TS 24.380 7.2.3.6.4
    - {step: 6, user: ptt-release}
    - {step: 7, send: Floor Release}

  ss-talks:
    about: SS-UE1 takes the floor and talks, whatever ss.speech says.
    starts: The floor is idle.
    ends: SS-UE1 holds the floor.
    steps:
    - {step: 1, ss: take-floor}
    - {step: 2, ss: talk}

  # Speech that overtook the Floor Release would make the floor seem taken again.
  ss-lets-go:
    about: SS-UE1 stops talking, pauses, and releases the floor.
    starts: SS-UE1 holds the floor.
    ends: The floor is idle.
    steps:
    - {step: 1, ss: hush}
    - {step: 2, wait: $bench.settle}
    - {step: 3, send: Floor Release}

  let-go:
    about: The user lets go of PTT. The UE releases the floor and stops talking.
    starts: The UE holds the floor, and its queue is empty.
    ends: The floor is idle.
    steps:
    - {step: 1, user: ptt-release}
    - {step: 2, expect: Floor Release, clause: TS 24.380 7.2.3.5.5}
    - {step: 3, ceases: RTP, for: 300ms, clause: TS 24.380 7.2.3.5.5}

  take:
    about: The user presses PTT. Nobody answers the requests, so the UE takes the floor and talks.
    starts: The floor of a group call is idle.
    ends: The UE holds the floor.
    steps:
    - {step: 1, user: ptt-press}
    - {step: 2, expect: Floor Request, count: C201, every: T201, clause: "TS 24.380 7.2.3.3.2, 7.2.3.6.9"}
    - {step: 3, expect: Floor Taken, after: T201, clause: TS 24.380 7.2.3.6.6}
    - {step: 4, expect: RTP, clause: TS 24.380 7.2.3.5.2}

  arbitrate:
    about: The UE refuses a request of SS-UE1, queues another if the group has queueing, and gives way to a higher priority.
    starts: The UE holds the floor of a basic group call, with priority 0.
    ends: SS-UE1 holds the floor.
    steps:
    - {step: 1, send: Floor Request, text: "SS asks for the floor, and cannot be queued"}
    - {step: 2, expect: Floor Deny, with: {reject-cause: 1}, clause: TS 24.380 7.2.3.5.4}
    - {step: 2a, absent: Floor Granted, since: 1, for: 300ms, clause: TS 24.380 7.2.3.5.4}
    - {step: 2b, expect: RTP, from: 2a, text: "Check: UE talks on", clause: TS 24.380 7.2.3.5.4}
    - {step: 3, if: {group.queueing: true}, use: queues-ss}
    - {step: 4, if: {group.queueing: true}, send: Floor Release, text: SS withdraws its request}
    - {step: 5, send: Floor Request, with: {floor-priority: 255}, text: SS asks with a higher priority}
    - {step: 6, use: hands-over, clause: TS 24.380 7.2.3.5.7}
    - {step: 7, user: ptt-release}

  queues-ss:
    about: SS-UE1 asks for the floor, and the UE queues it first. The standard leaves open whether that place is 0 or 1; $first has it.
    starts: The UE holds the floor of a basic group call with queueing.
    ends: SS-UE1 is queued.
    steps:
    - {step: 1, send: Floor Request, with: {floor-indicator: "1000010000000000"}, text: "SS asks for the floor, and can be queued"}
    - {step: 2, expect: Floor Queue Position Info, with: {queue-position: {max: 1}, queued-ssrc: $ss.ssrc}, remember: {first: queue-position}, clause: TS 24.380 7.2.3.5.4}

  hands-over:
    about: The UE grants the floor to SS-UE1 and stops talking.
    starts: The UE holds the floor, and has just been given cause to grant it.
    ends: SS-UE1 holds the floor.
    steps:
    - {step: 1, expect: Floor Granted, with: {user-id: $ss.id, granted-ssrc: $ss.ssrc}}
    - {step: 2, ss: talk}
    - {step: 3, ceases: RTP, for: 300ms, clause: TS 24.380 7.2.3.7.2}

  queued:
    about: The user presses PTT. SS-UE1 queues the request, and the UE waits.
    starts: SS-UE1 holds the floor, in a group with queueing.
    ends: The UE is queued.
    steps:
    - {step: 1, user: ptt-press}
    - {step: 2, expect: Floor Request, clause: TS 24.380 7.2.3.4.2}
    - {step: 3, send: Floor Queue Position Info}
    - step: 4
      text: "Check: UE waits in the queue"
      absent: [Floor Taken, Floor Request, RTP]
      since: 1
      for: T201*C201
      clause: TS 24.380 7.2.3.6.3

  takes-grant:
    about: The UE takes a granted floor and talks, either at once while PTT is held or on a new press.
    starts: The UE was queued, and has just been granted the floor.
    ends: The UE holds the floor.
    steps:
    - {step: 1, expect: RTP, optional: true, within: 500ms, remember: {speech: ssrc}, tp: none}
    - {step: 2, if: {speech: absent}, user: ptt-release}
    - {step: 3, if: {speech: absent}, user: ptt-press, since: 1, within: T233}
    - {step: 4, expect: RTP, within: 1s, clause: TS 24.380 7.2.3.8.8}
    # A UE that ignored the grant would talk too, after T203 and a new request.
    - {step: 5, absent: [Floor Request, Floor Taken], since: 1, for: 0s, clause: TS 24.380 7.2.3.8.6}

  floor-control:
    about: Every floor control exchange that the test purposes of 7.1.1 and 7.1.2 name.
    starts: The floor of a basic group call is idle.
    ends: The floor is idle.
    steps:
    - {step: 1, use: deny}
    - {step: 2, use: take}
    - {step: 3, use: arbitrate}
    - {step: 4, if: {group.queueing: true}, use: queued}
    - {step: 5, if: {group.queueing: true}, send: Floor Granted, with: {user-id: $ue.id}, text: SS grants the floor to the UE}
    - {step: 6, if: {group.queueing: true}, use: takes-grant}
    - {step: 7, if: {group.queueing: true}, use: let-go}
    - {step: 8, if: {group.queueing: false}, send: Floor Release}

  hears-broadcast:
    about: SS-UE1 talks and releases the floor. A UE that shows its floor state must show both.
    starts: The UE has joined a broadcast of SS-UE1.
    ends: The floor is idle.
    steps:
    - {step: 1, ss: talk}
    - {step: 2, if-shown: {floor: "O: has no permission"}, clause: TS 24.380 7.2.3.2.9}
    - {step: 3, wait: 200ms}
    - {step: 4, use: ss-lets-go}
    - {step: 5, if-shown: {floor: "O: silence"}, within: T203/4, clause: TS 24.380 7.2.3.4.3}
