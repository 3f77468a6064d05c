format: 1
case: x-private-media
title: Off-network / Private Call / Media of an Emergency / Answer to Another Offer
steps-are: own

purposes:
  1: The UE follows the SDP that accepts its upgrade, and returns to the first when the emergency ends
  2: The UE answers an offer in the offered packing of AMR-WB, or rejects it

needs:
  ue.allow-private-call: true
  ue.allow-automatic-commencement: true
  ue.allow-private-emergency: true

blocks:
  offers-other:
    - {step: 1, ss: other-media}
    - {step: 2, send: PRIVATE CALL SETUP REQUEST, with: {call-type: $type}}
    - step: 3
      clause: TS 24.379 11.2.1.1.2
      either:
        - [{expect: PRIVATE CALL ACCEPT}, {send: PRIVATE CALL ACCEPT ACK}]
        - [{expect: PRIVATE CALL REJECT}]

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: private-request, with: {mode: automatic}}
  - {step: 3, use: private-answer}
  - {step: 4, ss: other-media}
  - {step: 5, use: private-upgrade}
  - {step: 6, use: deny, tp: 1, clause: TS 24.379 11.2.3.4.5.3}
  - {step: 7, user: downgrade-call}
  - {step: 8, expect: PRIVATE EMERGENCY CALL CANCEL}
  - {step: 9, send: PRIVATE EMERGENCY CALL CANCEL ACK}
  - {step: 10, use: deny, tp: 1, clause: TS 24.379 11.2.3.4.6.3}

  # No step moves the media to the offer of an upgrade, so only the return from it is judged.
  - {step: 11, use: offers-other, with: {type: emergency-private}, tp: 2, clause: TS 24.379 11.2.3.4.5.6}
  - {step: 12, send: PRIVATE EMERGENCY CALL CANCEL}
  - {step: 13, expect: PRIVATE EMERGENCY CALL CANCEL ACK}
  - {step: 14, use: deny, tp: 1, clause: TS 24.379 11.2.3.4.6.5}
  - {step: 15, use: private-release-by-ss}

  - {step: 16, use: offers-other, with: {type: private}, tp: 2, clause: TS 24.379 11.2.2.4.3.2}
  - {step: 17, use: private-release-by-ss}
