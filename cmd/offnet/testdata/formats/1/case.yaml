# A case file of format 1. Every later release must read and pass it as it is.
format: 1
case: format-1
title: One of each kind of step
steps-are: own
purposes:
  1: The UE joins a call
  2: The UE takes an idle floor
needs: {ue.acknowledge: false}
prefers: {timers.TFG1: 150ms}
parties:
  C: {ue.id: "sip:carl@example.org"}
blocks:
  in-state:
    - {check: {call: $state}, if-shown: {call_type: [basic, emergency]}}
steps:
  - {step: 1, use: switch-on}
  - {step: 1+, raw: 02 ff, to: monp}
  - {step: 2, send: GROUP CALL ANNOUNCEMENT, with: {call-type: emergency, unknown: 9f}, remember: {id: call-identifier}}
  - step: 3
    tp: 1
    any-order:
      - {expect: GROUP CALL ACCEPT, with: {call-identifier: $id, call-type: {not: basic}}, within: 1s, clause: TS 24.379 10.2.2.4.3.3}
      - {expect: GROUP CALL ACCEPT, by: C, tp: none}
  - {step: 4, use: in-state, with: {state: S3}, tp: 1}
  - {step: 5, if: {ss.speech: true}, ss: hush}
  - {step: 6, user: ptt-press}
  - {step: 7, expect: Floor Request, with: {floor-indicator: "00010X0000000000"}, count: C201, every: T201, tp: 2}
  - step: 8
    tp: 2
    either:
      - [{expect: Floor Taken}]
      - [{expect: Floor Release}]
  - {step: 9, user: ptt-release}
  - {step: 10, expect: Floor Deny, optional: true, within: 10ms}
  - {step: 11, ceases: RTP, for: 100ms, tp: 2}
  - {step: 12, absent: Floor Request, for: T201*C201 + 10ms, tp: 2}
  - {step: 13, gnss: outage}
  - {step: 14, wait: 10ms, show: {floor: "O: silence"}}
