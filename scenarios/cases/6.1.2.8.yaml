format: 1
case: 6.1.2.8
title: On-network / One MCPTT System / Chat Group Emergency Group Call / Client Terminated (CT)
source: TS 36.579-2 clause 6.1.2.8, early edition
# The numbered steps are the standard's, in our words. A step with "+" is ours: the
# printed table has no ACK and no release. The LTE steps are not run.
steps-are: standard
network: on-network

purposes:
  1: Invited to an emergency chat group call, the UE shows this and answers 200 OK

# Beside the values named here, each message must hold what its clause makes mandatory:
# see "What is judged" in the manual.
steps:
  - {step: 0+, use: log-in}
  - step: 1
    text: SS invites the UE to an emergency chat call
    send: INVITE
    with:
      session-type: chat
      mcptt-calling-user-id: $sip.remote-user-id
      mcptt-calling-group-id: $sip.group-l
      emergency-ind: true
      alert-ind: true
  - step: 2
    text: "Check: UE accepts"
    expect: 200 OK
    with: {require-timer: present, session-expires: present, refresher: uas}
    tp: 1
    clause: TS 24.379 10.1.2.2.1.6
  - {step: 2+, send: ACK}
  - step: 3
    text: "Check: UE shows an emergency group call"
    check: {call_type: emergency}
    if-shown: {session: established, meg: in-progress, mig: no-imminent-peril, migc: imminent-peril-gc-capable}
    tp: 1
    clause: TS 24.379 10.1.2.2.1.6
  - {step: 3+a, text: UE may show the alert, show: {peer_alert: shown}}
  - {step: 3+b, text: SS ends the call, send: BYE}
  - {step: 3+c, expect: 200 OK}
