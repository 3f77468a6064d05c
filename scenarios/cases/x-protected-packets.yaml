format: 1
case: x-protected-packets
title: Off-network / Protected Group Call / Clear, Forged and Replayed Packets
steps-are: own

purposes:
  1: The UE protects its floor control and speech with its own key
  2: The UE ignores a clear floor message
  3: The UE ignores a floor message with a bad tag
  4: The UE ignores a replayed floor message
  5: The UE protects each repeat of a message anew

needs:
  group.protect-media: true
  group.protect-floor: true

# A test key, for a device that has none declared.
prefers:
  group.gmk: 000102030405060708090a0b0c0d0e0f
  group.gmk-id: 0x0A11CE01
  group.gmk-rand: 101112131415161718191a1b1c1d1e1f

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: originate, with: {type: basic}, tp: 1}
  - {step: 3, ss: send-clear}
  - {step: 4, send: Floor Request, aside: true}
  - {step: 5, absent: [Floor Deny, Floor Granted, Floor Queue Position Info], for: 300ms, tp: 2, clause: TS 24.380 13.3.3}
  - {step: 6, ss: send-forged}
  - {step: 7, send: Floor Request, aside: true}
  - {step: 8, absent: [Floor Deny, Floor Granted, Floor Queue Position Info], for: 300ms, tp: 3, clause: TS 24.380 13.3.3}
  - {step: 9, ss: send-protected}
  - {step: 10, send: Floor Request}
  - {step: 11, expect: Floor Deny, tp: 1, clause: TS 24.380 7.2.3.5.4}
  - {step: 12, wait: 300ms}
  - {step: 13, ss: replay}
  - {step: 14, absent: [Floor Deny, Floor Granted, Floor Queue Position Info], for: 300ms, tp: 4, clause: TS 24.380 13.3.3}
  - {step: 15, expect: RTP, from: 14, text: "Check: UE talks on", tp: 1, clause: TS 24.380 7.2.3.5.2}
  - {step: 16, use: let-go}
  - {step: 17, use: take, tp: 5}
  - {step: 18, use: let-go}
  - {step: 19, use: hang-up}
