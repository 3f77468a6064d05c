<?xml version="1.0" encoding="UTF-8"?>
<!-- Takes a chat group call, as in case 6.1.2.8. -->
<scenario name="MCPTT client: answer">
  <recv request="INVITE">
    <action>
      <ereg regexp="emergency-ind[^/]*Boolean.true" search_in="body" assign_to="emergency"/>
    </action>
  </recv>
  <send retrans="500"><![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_Record-Route:]
      [last_From:]
      [last_To:];tag=[pid]-[call_number]
      [last_Call-ID:]
      [last_CSeq:]
      Contact: <sip:ue-a@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
      Require: timer
      Session-Expires: 1800;refresher=uas
      Content-Type: application/sdp
      Content-Length: [len]

      v=0
      o=- 1 1 IN IP[local_ip_type] [local_ip]
      s=-
      c=IN IP[local_ip_type] [local_ip]
      t=0 0
      m=audio [media_port] RTP/AVP 99
      i=speech
      a=rtpmap:99 AMR-WB/16000/1
      m=application 7010 udp MCPTT
      a=fmtp:MCPTT mc_queueing;mc_priority=5
  ]]></send>
  <recv request="ACK">
    <action>
      <log message="established basic"/>
    </action>
  </recv>
  <nop condexec="emergency">
    <action>
      <log message="established emergency"/>
    </action>
  </nop>
  <recv request="BYE">
    <action>
      <log message="none"/>
    </action>
  </recv>
  <send><![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0

  ]]></send>
</scenario>
