<?xml version="1.0" encoding="UTF-8"?>
<!-- Asks to join the chat group given with "-key group URI", and is refused, as in case 6.1.2.4. -->
<scenario name="MCPTT client: join a chat group">
  <send retrans="500"><![CDATA[
      INVITE sip:mcptt@offnet.test SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-[pid]-join
      Max-Forwards: 70
      From: <sip:ue-a@offnet.test>;tag=[pid]-[call_number]
      To: <sip:mcptt@offnet.test>
      Call-ID: [call_id]
      CSeq: 1 INVITE
      Contact: <sip:ue-a@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
      Accept-Contact: *;+g.3gpp.mcptt;require;explicit
      Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
      P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
      Supported: timer
      Session-Expires: 1800
      Content-Type: multipart/mixed;boundary=part
      Content-Length: [len]

      --part
      Content-Type: application/sdp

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

      --part
      Content-Type: application/vnd.3gpp.mcptt-info+xml

      <?xml version="1.0" encoding="UTF-8"?>
      <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <session-type>chat</session-type>
      <mcptt-request-uri type="Normal"><mcpttURI>[group]</mcpttURI></mcptt-request-uri>
      <mcptt-client-id type="Normal"><mcpttString>urn:uuid:00000000-0000-4000-8000-00000000000a</mcpttString></mcptt-client-id>
      </mcptt-Params></mcpttinfo>
      --part--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="403">
    <action>
      <ereg regexp="399 [^ ]+ .(108|120) " search_in="hdr" header="Warning:" check_it="true" assign_to="warning"/>
      <log message="refused"/>
    </action>
  </recv>
  <send><![CDATA[
      ACK sip:mcptt@offnet.test SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-[pid]-join
      Max-Forwards: 70
      [last_From:]
      [last_To:]
      Call-ID: [call_id]
      CSeq: 1 ACK
      Content-Length: 0

  ]]></send>
  <Reference variables="warning"/>
</scenario>
