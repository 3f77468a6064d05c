<?xml version="1.0" encoding="ISO-8859-1"?>
<k:SignedKmsResponse xmlns:k="urn:3gpp:ns:mcsecKMSInterface:1.0" xmlns:ds="http://www.w3.org/2000/09/xmldsig#">
  <k:KmsResponse Version="1.0.0">
    <k:KmsUri>kms.mcptt-op.gov</k:KmsUri>
    <k:KmsMessage>
      <k:KmsCertCache Version="1.0.0">
        <k:SignedKmsCertificate Id="partner">
          <k:KmsCertificate Version="1.1.0" Role="External">
            <k:KmsUri>kms.partner.example</k:KmsUri>
            <k:UserIdFormat>2</k:UserIdFormat>
            <k:UserKeyPeriod>604800</k:UserKeyPeriod>
            <k:UserKeyOffset>432000</k:UserKeyOffset>
            <k:PubEncKey>0423e0019c10c758bef514f1c93dcac8aa8d0ca5e947cda5764f4bc1f995683846d409b3a1f0af08c88582b75ce750e7a448e6e1aa139add3f1917e028636eb699d2e2caef74392b3642daa705e8e07a2e342f5fca87847ea3ae2be6554159a22d6ee3c8ad5fcc4fd24a1fa02e1c4d42f8808f51d059b49a8291d7a68a509f3085181cf448a0e104491f7a7a5634215b17f084a53486214691970b48ff0f9b8ca678c421ddd43d2440211d5173cd33be3a144c2cb576d44b126e0f5b502390c4bb411f32d79eac749c6ffda02b0031dbd6ac02628cd36b7c87a617aee50df634b7f49b4ef4f8205da6f87995f53086df0ee3d841a3125c43e50178e458b18efdeb</k:PubEncKey>
            <k:PubAuthKey>04bf97d0ee1866aac6f80826ebadc42f3d81e1b6b8f298f5d3ebe7542b7cb483a7de8f14ddde9aa2e765b2e60ece60cfa1b095683a8f6f62af8bacee7f4dfa18ea</k:PubAuthKey>
            <k:KmsDomainList><k:KmsDomain>partner.example</k:KmsDomain></k:KmsDomainList>
          </k:KmsCertificate>
          <ds:Signature><ds:SignatureValue>AAAA</ds:SignatureValue></ds:Signature>
        </k:SignedKmsCertificate>
        <k:KmsCertificate Version="1.1.0" Role="Root">
          <k:KmsUri> kms.mcptt-op.gov </k:KmsUri>
          <k:Revoked>false</k:Revoked>
          <k:UserIDFormat>2</k:UserIDFormat>
          <k:UserKeyPeriod>2592000</k:UserKeyPeriod>
          <k:UserKeyOffset>0</k:UserKeyOffset>
          <k:PubEncKey>
0423e0019c10c758bef514f1c93dcac8aa8d0ca5e947cda5764f4bc1f995683846d409b3a1f0af08c88582b75ce750e7a448e6e1aa139add3f1917e028636eb6
99d2e2caef74392b3642daa705e8e07a2e342f5fca87847ea3ae2be6554159a22d6ee3c8ad5fcc4fd24a1fa02e1c4d42f8808f51d059b49a8291d7a68a509f30
85181cf448a0e104491f7a7a5634215b17f084a53486214691970b48ff0f9b8ca678c421ddd43d2440211d5173cd33be3a144c2cb576d44b126e0f5b502390c4
bb411f32d79eac749c6ffda02b0031dbd6ac02628cd36b7c87a617aee50df634b7f49b4ef4f8205da6f87995f53086df0ee3d841a3125c43e50178e458b18efd
eb
          </k:PubEncKey>
          <k:PubAuthKey>04bf97d0ee1866aac6f80826ebadc42f3d81e1b6b8f298f5d3ebe7542b7cb483a7de8f14ddde9aa2e765b2e60ece60cfa1b095683a8f6f62af8bacee7f4dfa18ea</k:PubAuthKey>
        </k:KmsCertificate>
      </k:KmsCertCache>
    </k:KmsMessage>
  </k:KmsResponse>
  <ds:Signature><ds:SignatureValue>AAAA</ds:SignatureValue></ds:Signature>
</k:SignedKmsResponse>
