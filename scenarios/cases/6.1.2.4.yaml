format: 1
case: 6.1.2.4
title: On-network / One MCPTT System / Chat Group Call / Rejection Upon Join Attempt / Join Attempt Successful / De-affiliation
source: TS 36.579-2 clause 6.1.2.4, early edition
# The numbered steps are the standard's, in our words. A step with "+" is ours. The
# title also names a successful join and a de-affiliation, for which the standard
# prints no step. The UE must be able to call a group of which it is no member.
steps-are: standard
network: on-network

purposes:
  1: Refused because the user may not make chat calls, the UE keeps the user out of the call
  2: Refused because the user may not join this group, the UE keeps the user out of the call

# Beside the values named here, each message must hold what its clause makes mandatory:
# see "What is judged" in the manual.
steps:
  - {step: 0+, use: log-in}

  - {step: 1, text: The user asks for a call on GROUP A, user: join-chat, with: {group: $sip.group-a}}
  - step: 2
    text: "Check: UE asks to join"
    expect: INVITE
    with: {session-type: chat, mcptt-request-uri: $sip.group-a}
    tp: 1
    clause: TS 24.379 10.1.2.2.1.1
  - step: 3
    text: SS refuses, by its own policy
    send: 403 Forbidden
    with: {warning: 108 user not authorised to make chat group calls}
    clause: TS 24.379 10.1.2.3.1.1
  - {step: 3+, expect: ACK}
  - step: 4
    text: "Check: UE shows that the call is not allowed"
    check: {session: refused}
    tp: 1
  - step: 4+
    text: "Check: UE stays out of the call"
    absent: [Floor Request, Floor Release, Floor Queue Position Request]
    since: 3
    for: 100ms
    tp: 1
    clause: a check beyond the printed table

  - {step: 5, text: The user asks for a call on GROUP B, user: join-chat, with: {group: $sip.group-b}}
  - step: 6
    text: "Check: UE asks to join"
    expect: INVITE
    with: {session-type: chat, mcptt-request-uri: $sip.group-b}
    tp: 2
    clause: TS 24.379 10.1.2.2.1.1
  - step: 7
    text: SS refuses a user who is no member
    send: 403 Forbidden
    with: {warning: 120 user is not affiliated to this group}
    clause: TS 24.379 10.1.2.4.1.1
  - {step: 7+, expect: ACK}
  - step: 8
    text: "Check: UE shows that the call is not allowed"
    check: {session: refused}
    tp: 2
  - step: 8+
    text: "Check: UE stays out of the call"
    absent: [Floor Request, Floor Release, Floor Queue Position Request]
    since: 7
    for: 100ms
    tp: 2
    clause: a check beyond the printed table
