format: 1
case: mcvideo-6.1.1.10
title: On-network / Pre-arranged Imminent Peril Group Call / Client Originated (CO)
source: TS 36.579-6 clause 6.1.1.10, early edition
# The numbered steps are the standard's, in our words. A step with "+" is ours.
#
# As printed, the UE stops with Transmission Release and leaves with Transmission End
# Request. A client of today's TS 24.581 stops with Transmission End Request. Both
# pass: for the second, steps 9 to 11 are skipped, and steps 14+ and 15 do the work
# of 10 and 11.
steps-are: standard
network: on-network

purposes:
  1: On the user's request, the UE asks for a pre-arranged imminent peril group call
  2: In the call, the UE obeys transmission control
  3: When the user ends the call, the UE sends BYE and leaves

# Beside the values named here, each message must hold what its clause makes mandatory:
# see "What is judged" in the manual.
steps:
  - {step: 0+, use: log-in}
  - step: 1
    text: The user asks for an imminent peril call on GROUP A, and to transmit
    user: start-video-call
    with: {type: imminent-peril, group: $sip.group-a}
  - step: 2
    text: "Check: UE asks for the call"
    expect: INVITE
    with:
      session-type: prearranged
      mcvideo-request-uri: $sip.group-a
      imminentperil-ind: true
      emergency-ind: {not: true}
      mcvideo-calling-user-id: absent
      mc-implicit-request: present
    tp: 1
    clause: TS 24.281 9.2.1.2.1.1
  - {step: 3, send: 100 Trying}
  - {step: 4, send: 200 OK}
  - {step: 5, expect: ACK}
  # Steps 7 and 14 await an acknowledgement, so 6 and 13 ask for one.
  - {step: 6, send: Transmission Granted, with: {ack-required: present}}
  - step: 7
    expect: Transmission Control Ack
    tp: 2
    clause: TS 24.581 6.2.4.4.6
  - {step: 8, text: Stop transmitting, user: ptt-release}
  - step: 9
    text: "Check: UE stops, in the printed sequence"
    expect: Transmission Release
    optional: true
    remember: {release: ssrc}
    tp: 2
    then:
      - {step: 10, send: Transmission Idle}
      - {step: 11, user: release-call}
  - {step: 12, expect: Transmission End Request, tp: 2, clause: TS 24.581 6.2.4.5.3}
  - {step: 13, send: Transmission End Response, with: {ack-required: present}}
  - step: 14
    expect: Transmission Control Ack
    tp: 2
    clause: TS 24.581 6.2.4.6.4
  - step: 14+
    text: Step 10, in the current sequence
    if: {release: absent}
    send: Transmission Idle
  - {step: 15, text: "Leave the call, unless the UE has sent BYE already", user: release-call, unless: BYE}
  - {step: 16, text: "Check: UE ends the call", expect: BYE, with: {user-asked: present}, from: 13, tp: 3, clause: TS 24.281 6.2.4.1}
  - {step: 17, send: 200 OK}
  - {step: 17+, text: "Check: UE has left the call, if it shows that", if-shown: {session: none}, tp: 3}
