# A file of blocks, with descriptions and parameters. Every later release must read it as it is.
blocks:
  shows:
    about: The UE shows the state of its group call.
    starts: The UE is on.
    ends: The same.
    parameters:
      state: one of S1 to S7
    steps:
      - {check: {call: $state}}
