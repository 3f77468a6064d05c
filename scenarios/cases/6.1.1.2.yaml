format: 1
case: 6.1.1.2
title: On-network / One MCPTT System / On-demand Pre-arranged Group Call / Automatic Commencement Mode / Floor Control / Upgrade to Emergency Group Call / Cancel Emergency State / Upgrade to Imminent Peril Group Call / Cancel Imminent Peril State / Client Terminated (CT)
source: TS 36.579-2 clause 6.1.1.2, early edition
# The numbered steps are the standard's, in our words. A step with "+" is ours. The
# standard leaves the contents of the messages open, so those are ours too.
#
# The printed table swaps TP 3 and TP 10, and gives TP 4 and TP 6 to 9 no step. Here
# "tp" is the corrected purpose, and "printed-tp" the printed one where it differs.
steps-are: standard
network: on-network

purposes:
  1: Invited to a pre-arranged call with automatic commencement, the UE answers and tells the user
  2: In the call, the UE obeys floor control
  3: When the user ends the call, the UE sends BYE and leaves
  4: The UE accepts an upgrade to emergency, and treats the call so
  5: In the emergency call, the UE obeys floor control
  6: The UE accepts the end of the emergency
  7: The UE accepts an upgrade to imminent peril, and treats the call so
  8: In the imminent peril call, the UE obeys floor control
  9: The UE accepts the end of the imminent peril
  10: When the SS ends the call, the UE answers and leaves

# Beside the values named here, each message must hold what its clause makes mandatory:
# see "What is judged" in the manual. The UE must be set to automatic commencement and
# to queueing.
steps:
  - {step: 0+, use: log-in}

  # Steps 1 and 46 print "manual", against the title, the purposes and the other steps.
  # With ss.answer-mode=Manual they are sent as printed, and the user answers.
  - {step: 1, text: SS starts a pre-arranged call, send: INVITE, with: {answer-mode: $ss.answer-mode, mcptt-calling-group-id: $sip.group-a}}
  - step: 2a1
    expect: 183 Session Progress
    optional: true
    remember: {reliable: reliable}
    tp: 1
    then:
      - {step: 3a1, if: {reliable: present}, send: PRACK}
      - {step: 3a1+, if: {reliable: present}, expect: 200 OK, with: {method: PRACK}, tp: none}
  - step: 4a1
    expect: 180 Ringing
    optional: true
    remember: {reliable: reliable}
    tp: 1
    then:
      - {step: 4a1+a, if: {reliable: present}, send: PRACK}
      - {step: 4a1+b, if: {reliable: present}, expect: 200 OK, with: {method: PRACK}, tp: none}
  - {step: 4+a, text: "Check: UE leaves the answer to its user", if: {ss.answer-mode: Manual}, absent: 200 OK, since: 1, for: 200ms, tp: 1, clause: a check beyond the printed table}
  - {step: 4+b, if: {ss.answer-mode: Manual}, user: accept-call}
  - {step: 5, text: "Check: UE accepts", expect: 200 OK, with: {method: INVITE}, tp: 1, clause: TS 24.379 10.1.1.2.1.2}
  - {step: 6, send: ACK}
  - {step: 7, text: The caller has the floor, send: Floor Taken}
  - {step: 8, text: "Check: UE shows the call, and that the caller has the floor", check: {session: established, indication: taken}, tp: 1, clause: TS 24.379 10.1.1.2.1.2}
  - {step: 9, send: Floor Idle}

  - {step: 10, user: ptt-press}
  - {step: 11, expect: Floor Request, with: {floor-indicator: [absent, XXX00XXXXXXXXXXX]}, tp: 2, clause: TS 24.380 6.2.4.3.5}
  - {step: 12, send: Floor Granted, with: {ack-required: present}}
  - {step: 13, expect: Floor Ack, tp: 2, clause: TS 24.380 6.2.4.4.2}
  - {step: 14, check: {indication: granted}, tp: 2, clause: TS 24.380 6.2.4.4.2}
  - {step: 15, text: SS gives the floor to a user of higher priority, wait: 0s}
  - {step: 16, send: Floor Revoke, with: {reject-cause: 4, reject-phrase: Media Burst pre-empted}}
  - {step: 17, expect: Floor Release, tp: 2, clause: TS 24.380 6.2.4.5.4}
  - {step: 18, send: Floor Taken}

  - {step: 19, user: ptt-press}
  - {step: 20, expect: Floor Request, with: {floor-indicator: [absent, XXX00XXXXXXXXXXX]}, tp: 2, clause: TS 24.380 6.2.4.3.5}
  - {step: 21, send: Floor Deny, with: {reject-cause: 255, reject-phrase: Other reason}}
  - {step: 22, check: {indication: denied}, tp: 2, clause: TS 24.380 6.2.4.4.4}

  - {step: 23, user: ptt-press}
  - {step: 24, expect: Floor Request, with: {floor-indicator: [absent, XXX00XXXXXXXXXXX]}, tp: 2, clause: TS 24.380 6.2.4.3.5}
  - {step: 25, send: Floor Queue Position Info}
  - {step: 26, check: {indication: queued}, tp: 2, clause: TS 24.380 6.2.4.4.9}
  - {step: 27, user: queue-position}
  - {step: 28, expect: Floor Queue Position Request, tp: 2, clause: TS 24.380 6.2.4.9.9}
  - {step: 29, send: Floor Queue Position Info}
  - {step: 30, text: Let go of the PTT button to withdraw the request, user: ptt-release}
  - {step: 31, expect: Floor Release, remember: {ack: ack-required}, tp: 2, clause: TS 24.380 6.2.4.9.6}
  - {step: 32a1, if: {ack: present}, send: Floor Ack}
  # A Floor Ack does not end "U: pending Release", in which the UE would ignore step 33.
  - {step: 32+, send: Floor Taken}

  - {step: 33, user: ptt-press}
  - {step: 34, expect: Floor Request, with: {floor-indicator: [absent, XXX00XXXXXXXXXXX]}, tp: 2, clause: TS 24.380 6.2.4.3.5}
  - {step: 35, send: Floor Queue Position Info}
  - {step: 36, check: {indication: queued}, tp: 2, clause: TS 24.380 6.2.4.4.9}
  - {step: 37, send: Floor Granted}
  - {step: 38, check: {indication: granted}, tp: 2, clause: TS 24.380 6.2.4.9.4}
  - {step: 39, user: ptt-release}
  # A UE whose user has not taken up the grant releases by itself, when T132 runs out.
  - {step: 40, expect: Floor Release, from: 37, remember: {ack: ack-required}, tp: 2, clause: TS 24.380 6.2.4.5.3}
  - {step: 41a1, if: {ack: present}, send: Floor Ack}
  - {step: 42, send: Floor Idle}

  - {step: 43, user: release-call}
  - {step: 44, text: "Check: UE ends the call", expect: BYE, tp: 3, printed-tp: 10, clause: TS 24.379 6.2.4.1}
  - {step: 45, send: 200 OK}
  - {step: 45+, text: "Check: UE has left the call, if it shows that", if-shown: {session: none}, tp: 3}

  - {step: 46, text: SS starts a pre-arranged call, send: INVITE, with: {answer-mode: $ss.answer-mode, mcptt-calling-group-id: $sip.group-a}}
  - step: 47
    expect: 183 Session Progress
    optional: true
    remember: {reliable: reliable}
    tp: 1
    then:
      - {step: 48, if: {reliable: present}, send: PRACK}
      - {step: 48+, if: {reliable: present}, expect: 200 OK, with: {method: PRACK}, tp: none}
  - step: 49
    expect: 180 Ringing
    optional: true
    remember: {reliable: reliable}
    tp: 1
    then:
      - {step: 49+a, if: {reliable: present}, send: PRACK}
      - {step: 49+b, if: {reliable: present}, expect: 200 OK, with: {method: PRACK}, tp: none}
  - {step: 49+c, text: "Check: UE leaves the answer to its user", if: {ss.answer-mode: Manual}, absent: 200 OK, since: 46, for: 200ms, tp: 1, clause: a check beyond the printed table}
  - {step: 49+d, if: {ss.answer-mode: Manual}, user: accept-call}
  - {step: 50, text: "Check: UE accepts", expect: 200 OK, with: {method: INVITE}, tp: 1, clause: TS 24.379 10.1.1.2.1.2}
  - {step: 51, send: ACK}
  - {step: 52, text: The caller has the floor, send: Floor Taken}

  - {step: 53, text: SS upgrades the call to emergency, send: re-INVITE, with: {emergency-ind: true, alert-ind: false}}
  - {step: 54, text: "Check: UE accepts", expect: 200 OK, tp: 4, printed-tp: 1, clause: TS 24.379 10.1.1.2.1.6}
  - {step: 54+a, send: ACK}
  - {step: 54+b, text: "Check: UE has the new call type, if it shows that", if-shown: {call_type: emergency, meg: in-progress}, tp: 4, clause: TS 24.379 10.1.1.2.1.6}
  - {step: 55, send: Floor Idle}
  - {step: 56, user: ptt-press}
  - {step: 57, expect: Floor Request, with: {floor-indicator: XXX1XXXXXXXXXXXX}, tp: 5, also-tp: 4, clause: TS 24.380 6.2.4.3.5}
  - {step: 58, send: Floor Granted, with: {ack-required: present}}
  - {step: 59, expect: Floor Ack, tp: 5, clause: TS 24.380 6.2.4.4.2}
  - {step: 60, check: {indication: granted}, tp: 5, clause: TS 24.380 6.2.4.4.2}
  - {step: 61, user: ptt-release}
  - {step: 62, expect: Floor Release, remember: {ack: ack-required}, tp: 5, clause: TS 24.380 6.2.4.5.3}
  - {step: 63a1, if: {ack: present}, send: Floor Ack}
  - {step: 64, send: Floor Idle}

  - {step: 65, text: SS cancels the emergency, send: re-INVITE, with: {emergency-ind: false}}
  - {step: 66, text: "Check: UE accepts", expect: 200 OK, tp: 6, printed-tp: 1, clause: TS 24.379 10.1.1.2.1.6}
  - {step: 66+a, send: ACK}
  - {step: 66+b, text: "Check: UE has the new call type, if it shows that", if-shown: {call_type: basic, meg: no-emergency}, tp: 6, clause: TS 24.379 10.1.1.2.1.6}
  - {step: 67, send: Floor Taken}
  - {step: 68, send: Floor Idle}
  - {step: 69, user: ptt-press}
  - {step: 70, expect: Floor Request, with: {floor-indicator: [absent, XXX00XXXXXXXXXXX]}, tp: 2, printed-tp: 5, also-tp: 6, clause: TS 24.380 6.2.4.3.5}
  - {step: 71, send: Floor Granted, with: {ack-required: present}}
  - {step: 72, expect: Floor Ack, tp: 2, printed-tp: 5, clause: TS 24.380 6.2.4.4.2}
  - {step: 73, check: {indication: granted}, tp: 2, printed-tp: 5, clause: TS 24.380 6.2.4.4.2}
  - {step: 74, user: ptt-release}
  - {step: 75, expect: Floor Release, remember: {ack: ack-required}, tp: 2, printed-tp: 5, clause: TS 24.380 6.2.4.5.3}
  - {step: 76a1, if: {ack: present}, send: Floor Ack}
  - {step: 77, send: Floor Idle}

  - {step: 78, text: SS upgrades the call to imminent peril, send: re-INVITE, with: {imminentperil-ind: true}}
  - {step: 79, text: "Check: UE accepts", expect: 200 OK, tp: 7, printed-tp: 1, clause: TS 24.379 10.1.1.2.1.6}
  - {step: 79+a, send: ACK}
  - {step: 79+b, text: "Check: UE has the new call type, if it shows that", if-shown: {call_type: imminent-peril, mig: in-progress}, tp: 7, clause: TS 24.379 10.1.1.2.1.6}
  - {step: 80, send: Floor Idle}
  - {step: 81, user: ptt-press}
  - {step: 82, expect: Floor Request, with: {floor-indicator: XXXX1XXXXXXXXXXX}, tp: 8, printed-tp: 5, also-tp: 7, clause: TS 24.380 6.2.4.3.5}
  - {step: 83, send: Floor Granted, with: {ack-required: present}}
  - {step: 84, expect: Floor Ack, tp: 8, printed-tp: 5, clause: TS 24.380 6.2.4.4.2}
  - {step: 85, check: {indication: granted}, tp: 8, printed-tp: 5, clause: TS 24.380 6.2.4.4.2}
  - {step: 86, user: ptt-release}
  - {step: 87, expect: Floor Release, remember: {ack: ack-required}, tp: 8, printed-tp: 5, clause: TS 24.380 6.2.4.5.3}
  - {step: 88a1, if: {ack: present}, send: Floor Ack}
  - {step: 89, send: Floor Idle}

  - {step: 90, text: SS cancels the imminent peril, send: re-INVITE, with: {emergency-ind: false, imminentperil-ind: false}}
  - {step: 91, text: "Check: UE accepts", expect: 200 OK, tp: 9, printed-tp: 1, clause: TS 24.379 10.1.1.2.1.6}
  - {step: 91+a, send: ACK}
  - {step: 91+b, text: "Check: UE has the new call type, if it shows that", if-shown: {call_type: basic, mig: no-imminent-peril, migc: imminent-peril-gc-capable}, tp: 9, clause: TS 24.379 10.1.1.2.1.6}
  - {step: 92, send: Floor Taken}
  - {step: 93, send: Floor Idle}
  - {step: 94, user: ptt-press}
  - {step: 95, expect: Floor Request, with: {floor-indicator: [absent, XXX00XXXXXXXXXXX]}, tp: 2, printed-tp: 5, also-tp: 9, clause: TS 24.380 6.2.4.3.5}
  - {step: 96, send: Floor Granted, with: {ack-required: present}}
  - {step: 97, expect: Floor Ack, tp: 2, printed-tp: 5, clause: TS 24.380 6.2.4.4.2}
  - {step: 98, check: {indication: granted}, tp: 2, printed-tp: 5, clause: TS 24.380 6.2.4.4.2}
  - {step: 99, user: ptt-release}
  - {step: 100, expect: Floor Release, remember: {ack: ack-required}, tp: 2, printed-tp: 5, clause: TS 24.380 6.2.4.5.3}
  - {step: 101a1, if: {ack: present}, send: Floor Ack}
  - {step: 102, send: Floor Idle}

  - {step: 103, text: SS ends the call, send: BYE}
  - {step: 104, text: "Check: UE confirms", expect: 200 OK, tp: 10, printed-tp: 3, clause: TS 24.379 6.2.6}
  - {step: 104+, text: "Check: UE has left the call, if it shows that", if-shown: {session: none}, tp: 10}
