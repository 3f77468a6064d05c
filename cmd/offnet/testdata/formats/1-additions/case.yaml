# What format 1 gained after its first release. Every later release must read and pass it as it is.
format: 1
case: format-1-additions
title: A preamble, a step of one release, and protected floor control
steps-are: own
purposes:
  1: The UE joins a call
  2: The UE drops what is forged
preamble:
  - {step: 0+a, if: {discovery.group-id: {not: none}}, use: discover}
steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: basic}, tp: 1, clause: TS 24.379 10.2.2.4.3}
  - {step: 3, from-release: 17, use: in-call, tp: 1}
  - {step: 4, ss: send-forged}
  - {step: 5, send: Floor Taken, aside: true}
  - {step: 6, check: {floor: "O: silence"}, tp: 2}
  - {step: 7, ss: send-protected}
  - {step: 8, ss: take-floor}
  - {step: 9, user: ptt-press}
  - {step: 10, expect: Floor Request, tp: 2}
  - {step: 11, send: Floor Deny}
  - {step: 12, ss: replay}
