# Timers with which each off-network case takes seconds in real time. Give the
# file to the bench and to the device alike:
#
#   offnet run --all --off-network --iface lo --config examples/short-timers.yaml \
#     --dut 'offnet ue --iface lo --json --config examples/short-timers.yaml'
#
# They are for an adapter: a person needs longer ones.
timers:
  # Long waits are cut short.
  TFG4: 2s
  TFG5: 2s
  TFG11: 400ms
  TFG12: 400ms
  TFB2: 1s
  TFB3: 3s
  TFP2: 3s
  TFP7: 1s
  TFE1: 2s
  TFE2: 1s
  T203: 2s
  T233: 1300ms
  # The shortest are drawn out, so that a busy host still answers in time.
  TFG1: 1s
  TFG3: 400ms
  TFP1: 300ms
  TFP3: 300ms
  TFP4: 300ms
  TFP6: 300ms
  T201: 300ms
  T204: 300ms
  T205: 300ms
counters:
  CFG11: 2
  CFG12: 2
  C205: 2
group:
  refresh-interval: 2s
gnss:
  speed: 1000
bench:
  tolerance: 100ms
  display-time: 500ms
  fix-time: 500ms
