# Blocks that every case can use.
blocks:
  switch-on:
    - {user: power-on}
    - {user: register}

  # SS-UE1 holds the floor and refuses the UE, as in steps 6 to 10 of case 7.1.8.
  deny:
    - {step: 1, send: Floor Granted, text: SS grants the floor to itself}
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

  # Both leave the call, and the UE forgets it.
  leave:
    - {ss: leave}
    - {user: release-call}
    - {wait: TFG5, show: {call: S1}}
