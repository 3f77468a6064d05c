format: 1
case: 7.1.8
title: Off-network / Group Call / Emergency Call / Imminent Peril Call / Client Terminated (CT)
source: TS 36.579-2 table 7.1.8.3.2-1, early edition
# The numbered steps and their values are the standard's, in our words. A step with
# "+" is ours. Of the lower layers (TS 36.579-1 5.4.10), only discovery is exercised.
steps-are: standard

purposes:
  1: The UE accepts an announced emergency group call and obeys the floor arbitrator
  2: The UE accepts an announced imminent peril group call and obeys the floor arbitrator

needs:
  ue.acknowledge: false
# The standard sets these two, although the UE never probes here.
prefers:
  timers.TFG1: 150ms
  timers.TFG3: 40ms

preamble:
  - {step: 0+a, if: {discovery.group-id: {not: none}}, use: discover}

# Beside the values named here, GROUP CALL ACCEPT must carry the call's identifier,
# the group ID and the UE's user ID. Each announcement starts a new call, stamped
# with the bench's time, and has Confirm mode indication.
steps:
  - {step: 1, user: power-on}
  - {step: 2, user: register}

  - step: 3
    text: SS starts an emergency group call
    send: GROUP CALL ANNOUNCEMENT
    with: {call-type: emergency, originating-user-id: $ss.id}
  - step: 4
    text: "Check: UE accepts"
    expect: GROUP CALL ACCEPT
    with: {call-type: emergency}
    tp: 1
    clause: TS 24.379 10.2.2.4.3.3
  - step: 5
    text: "Check: UE is in S3, as terminating participant"
    check: {call: S3}
    if-shown: {call_type: emergency, floor: ["O: silence", "O: has no permission"]}
    tp: 1
    clause: TS 24.379 10.2.2.4.3.3, 10.2.3.4.5
  - step: 6
    text: SS grants the floor to itself
    send: Floor Granted
    with:
      ssrc: $ss.ssrc
      granted-ssrc: $ss.ssrc
      user-id: $ss.id
      queue-size: 0
      floor-indicator: "0001000000000000"
  - {step: 7, user: ptt-press}
  - step: 8
    text: "Check: UE requests the floor"
    expect: Floor Request
    with: {user-id: $ue.id, floor-indicator: "00010X0000000000"}
    tp: 1
    clause: TS 36.579-2 table 7.1.8.3.3-7
  - step: 9
    text: SS refuses
    send: Floor Deny
    with:
      ssrc: $ss.ssrc
      reject-phrase: Another MCPTT client has permission
      user-id: $ue.id
      floor-indicator: "0001000000000000"
  - step: 9+a
    text: "Check: UE neither talks nor takes the floor"
    absent: [Floor Taken, Floor Granted, Floor Request, RTP]
    since: 3
    for: T201*C201
    until: 11
    tp: 1
    clause: TS 24.380 7.2.3.6.4; a check beyond the printed table
  - {step: 9+b, user: ptt-release}
  - step: 10
    text: SS gives up the floor
    send: Floor Release
    with: {user-id: $ss.id, floor-indicator: "0001000000000000"}
  # In S6 every announcement would restart TFG5.
  - {step: 10+a, ss: leave}
  - {step: 11, user: release-call}
  - {step: 12, text: "UE goes to S6 and starts TFG5", show: {call: S6}}
  - {step: 13, text: "TFG5 runs out; UE goes to S1", wait: TFG5, show: {call: S1}}

  - step: 14
    text: SS starts an imminent peril group call
    send: GROUP CALL ANNOUNCEMENT
    with: {call-type: imminent-peril, originating-user-id: $ss.id}
  - step: 15
    text: "Check: UE accepts"
    expect: GROUP CALL ACCEPT
    with: {call-type: imminent-peril}
    tp: 2
    clause: TS 24.379 10.2.2.4.3.3
  - step: 16
    text: "Check: UE is in S3, as terminating participant"
    check: {call: S3}
    if-shown: {call_type: imminent-peril, floor: ["O: silence", "O: has no permission"]}
    tp: 2
    clause: TS 24.379 10.2.2.4.3.3, 10.2.3.4.5
  - step: 17
    text: SS grants the floor to itself
    send: Floor Granted
    with:
      ssrc: $ss.ssrc
      granted-ssrc: $ss.ssrc
      user-id: $ss.id
      queue-size: 0
      floor-indicator: "0000100000000000"
  - {step: 18, user: ptt-press}
  - step: 19
    text: "Check: UE requests the floor"
    expect: Floor Request
    with: {user-id: $ue.id, floor-indicator: "00001X0000000000"}
    tp: 2
    clause: TS 36.579-2 table 7.1.8.3.3-8
  - step: 20
    text: SS refuses
    send: Floor Deny
    with:
      ssrc: $ss.ssrc
      reject-phrase: Another MCPTT client has permission
      user-id: $ue.id
      floor-indicator: "0000100000000000"
  - step: 20+a
    text: "Check: UE neither talks nor takes the floor"
    absent: [Floor Taken, Floor Granted, Floor Request, RTP]
    since: 14
    for: T201*C201
    until: 22
    tp: 2
    clause: TS 24.380 7.2.3.6.4; a check beyond the printed table
  - {step: 20+b, user: ptt-release}
  - step: 21
    text: SS gives up the floor
    send: Floor Release
    with: {user-id: $ss.id, floor-indicator: "0000100000000000"}
  - {step: 21+a, ss: leave}
  - {step: 22, user: release-call}
  - {step: 23, text: "UE goes to S6 and starts TFG5", show: {call: S6}}
  - {step: 24, text: "TFG5 runs out; UE goes to S1", wait: TFG5, show: {call: S1}}
