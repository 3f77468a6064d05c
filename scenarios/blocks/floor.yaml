# Blocks that every case can use: floor control, in any kind of call.
blocks:
  # The floor is idle. SS-UE1 takes it and refuses the UE, as in steps 6 to 10 of case 7.1.8.
  deny:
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

  # SS-UE1 takes an idle floor and talks, whatever ss.speech says.
  ss-talks:
    - {step: 1, ss: take-floor}
    - {step: 2, ss: talk}

  # SS-UE1 gives up the floor. It pauses first, since speech that overtook the
  # Floor Release would make the floor seem taken again.
  ss-lets-go:
    - {step: 1, ss: hush}
    - {step: 2, wait: $bench.settle}
    - {step: 3, send: Floor Release}

  # The UE holds the floor, and gives it up.
  let-go:
    - {step: 1, user: ptt-release}
    - {step: 2, expect: Floor Release, clause: TS 24.380 7.2.3.5.5}
    - {step: 3, ceases: RTP, for: 300ms, clause: TS 24.380 7.2.3.5.5}

  # The floor of a group call is idle. Nobody answers the UE, so it takes the floor.
  take:
    - {step: 1, user: ptt-press}
    - {step: 2, expect: Floor Request, count: C201, every: T201, clause: "TS 24.380 7.2.3.3.2, 7.2.3.6.9"}
    - {step: 3, expect: Floor Taken, after: T201, clause: TS 24.380 7.2.3.6.6}
    - {step: 4, expect: RTP, clause: TS 24.380 7.2.3.5.2}

  # The UE holds the floor of a basic group call, with priority 0. It refuses SS-UE1,
  # queues it, and gives way to its higher priority. SS-UE1 then holds the floor.
  arbitrate:
    - {step: 1, send: Floor Request, text: "SS asks for the floor, and cannot be queued"}
    - {step: 2, expect: Floor Deny, with: {reject-cause: 1}, clause: TS 24.380 7.2.3.5.4}
    - {step: 2a, absent: Floor Granted, since: 1, for: 300ms, clause: TS 24.380 7.2.3.5.4}
    - {step: 2b, expect: RTP, from: 2a, text: "Check: UE talks on", clause: TS 24.380 7.2.3.5.4}
    - {step: 3, if: {group.queueing: true}, use: queues-ss}
    - {step: 4, if: {group.queueing: true}, send: Floor Release, text: SS withdraws its request}
    - {step: 5, send: Floor Request, with: {floor-priority: 255}, text: SS asks with a higher priority}
    - {step: 6, use: hands-over, clause: TS 24.380 7.2.3.5.7}
    - {step: 7, user: ptt-release}

  # The UE holds the floor of a basic group call, and queues SS-UE1 first. The standard does not say
  # whether that place is 0 or 1. Remembers $first.
  queues-ss:
    - {step: 1, send: Floor Request, with: {floor-indicator: "1000010000000000"}, text: "SS asks for the floor, and can be queued"}
    - {step: 2, expect: Floor Queue Position Info, with: {queue-position: {max: 1}, queued-ssrc: $ss.ssrc}, remember: {first: queue-position}, clause: TS 24.380 7.2.3.5.4}

  # The UE has cause to grant the floor to SS-UE1, which then talks.
  hands-over:
    - {step: 1, expect: Floor Granted, with: {user-id: $ss.id, granted-ssrc: $ss.ssrc}}
    - {step: 2, ss: talk}
    - {step: 3, ceases: RTP, for: 300ms, clause: TS 24.380 7.2.3.7.2}

  # SS-UE1 holds the floor, and queues the UE.
  queued:
    - {step: 1, user: ptt-press}
    - {step: 2, expect: Floor Request, clause: TS 24.380 7.2.3.4.2}
    - {step: 3, send: Floor Queue Position Info}
    - step: 4
      text: "Check: UE waits in the queue"
      absent: [Floor Taken, Floor Request, RTP]
      since: 1
      for: T201*C201
      clause: TS 24.380 7.2.3.6.3

  # The UE is queued. It has just been granted the floor, and talks: at once while
  # the button is held, or else on a new press.
  takes-grant:
    - {step: 1, expect: RTP, optional: true, within: 500ms, remember: {speech: ssrc}, tp: none}
    - {step: 2, if: {speech: absent}, user: ptt-release}
    - {step: 3, if: {speech: absent}, user: ptt-press, since: 1, within: T233}
    - {step: 4, expect: RTP, within: 1s, clause: TS 24.380 7.2.3.8.8}
    # A UE that ignored the grant would talk too, after T203 and a new request.
    - {step: 5, absent: [Floor Request, Floor Taken], since: 1, for: 0s, clause: TS 24.380 7.2.3.8.6}

  # The floor of a basic group call is idle. Every exchange that the test purposes
  # of 7.1.1 and 7.1.2 name, after which it is idle again.
  floor-control:
    - {step: 1, use: deny}
    - {step: 2, use: take}
    - {step: 3, use: arbitrate}
    - {step: 4, if: {group.queueing: true}, use: queued}
    - {step: 5, if: {group.queueing: true}, send: Floor Granted, with: {user-id: $ue.id}, text: SS grants the floor to the UE}
    - {step: 6, if: {group.queueing: true}, use: takes-grant}
    - {step: 7, if: {group.queueing: true}, use: let-go}
    - {step: 8, if: {group.queueing: false}, send: Floor Release}

  # The UE has joined the broadcast of SS-UE1, which talks and then gives up the floor.
  # Only a UE that listens shows both.
  hears-broadcast:
    - {step: 1, ss: talk}
    - {step: 2, if-shown: {floor: "O: has no permission"}, clause: TS 24.380 7.2.3.2.9}
    - {step: 3, wait: 200ms}
    - {step: 4, use: ss-lets-go}
    - {step: 5, if-shown: {floor: "O: silence"}, within: T203/4, clause: TS 24.380 7.2.3.4.3}
