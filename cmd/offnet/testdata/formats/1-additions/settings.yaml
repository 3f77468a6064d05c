# Settings that came after the first release. Every later release must read this file as it is.
device: {name: Handset A, firmware: "1.2", note: bench 3, unsupported: [broadcast, x-area]}
ue.release: 17
ss.speech: false
group:
  gmk: 000102030405060708090a0b0c0d0e0f
  gmk-id: 0x0A11CE01
  gmk-rand: 101112131415161718191a1b1c1d1e1f
  protect-media: false
discovery: {group-id: 0x000001, user-info-id: 0x0000000000AA}
pppp: {signalling: 3, emergency-media: 2}
gnss.start: 2026-01-01T00:00:00Z
