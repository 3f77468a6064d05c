<?xml version="1.0" encoding="UTF-8"?>
<!-- Registers, and stays for a minute, in which answer.xml takes calls. -->
<scenario name="MCPTT client: register">
  <send retrans="500"><![CDATA[
      REGISTER sip:offnet.test SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:ue-a@offnet.test>;tag=[pid]-[call_number]
      To: <sip:ue-a@offnet.test>
      Call-ID: [call_id]
      CSeq: 1 REGISTER
      Contact: <sip:ue-a@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
      Supported: path
      Expires: 600
      Content-Length: 0

  ]]></send>
  <recv response="200"/>
  <pause milliseconds="60000"/>
</scenario>
