<KmsResponse xmlns="urn:3gpp:ns:mcsecKMSInterface:1.0" Version="1.0.0">
  <KmsMessage>
    <KmsKeyProv Version="1.0.0">
      <KmsKeySet Version="1.1.0">
        <KmsUri>kms.mcptt-op.gov</KmsUri>
        <UserUri>sip:mcptt-client-A@mcptt-op.gov</UserUri>
        <UserID>576f4f0a29b0e98fa6d8ff81aff0fae7e013b68dc919c5a4284078208f7d1372</UserID>
        <KeyPeriodNo>1545</KeyPeriodNo>
        <Revoked>false</Revoked>
        <UserDecryptKey xsi:type="KeyContentType">0441ed1eb8d86408dceddb1aa62e535507fb873bcfa7bcafeef932d73ea5ef2f24f81332ca9fcfd5ae04ef25a7abdbd60c6d4014d198c6398972f5a69a5af4d8cf1871ac2e0571ddbae7e25b4bf415b0f87959ccbc797de48a7940429f30f4d238c4f5b6e9c0b72bc490d1ffea582ef87e9b269c156ed6818c9d270ab222896ece5ccf96c8d59f697c66462d460cc31cc354ea3a2aaf0640ef241806bc1d7a8071afbb862c0b1a6278696d2105aee99d24e0eb60587586abd71a56e7b5440cca9c8e2ea21468ab2f953d3334a55fb98a6fec2da78e39457a3939d7f448d791487528acd3ad8724c6acec5e0b4a4c4d73398904224c8567b65838df19fae653a46c</UserDecryptKey>
        <UserSigningKeySSK>605dcf80849044ab81859acc5dc76e3d829bbab644f976ee8301be9ef57a3e0e</UserSigningKeySSK>
        <UserPubTokenPVT>041e24621a5cec0711cfa88bf1264ee7cfbf45e45fc36bbab807aac670a3a14051813f2b09b7d80f9d5ff13eb392cbe5858d6017bc14f614c0e34e586a8b6b8cb7</UserPubTokenPVT>
      </KmsKeySet>
      <NewTransportKey><EncryptedKey xmlns="http://www.w3.org/2001/04/xmlenc#"/></NewTransportKey>
    </KmsKeyProv>
  </KmsMessage>
</KmsResponse>
