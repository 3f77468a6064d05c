# Test keys. Keep this file as you would keep a password.
group:
  gmk: "3e20b2b3652fc53e07a297cc3f8d70ec"
  gmk-id: 0x0060e8a1
  gmk-rand: "94d447535641fa2760d4b527cbd965a3"
kms:
  documents:
    - kms-init.xml
    - user-1-keyprov.xml # sip:mcptt-client-A@mcptt-op.gov
    - user-2-keyprov.xml # sip:mcptt-client-B@mcptt-op.gov
