<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.08">
  <BkToCstmrStmt>
    <GrpHdr><MsgId>1</MsgId><CreDtTm>2026-03-20T06:00:00</CreDtTm></GrpHdr>
    <Stmt>
      <Id>2026-03</Id>
      <Acct><Id><IBAN>IT60X0542811101000000123456</IBAN></Id></Acct>
      <Ntry>
        <Amt Ccy="EUR">1220.00</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts><Cd>BOOK</Cd></Sts>
        <BookgDt><Dt>2026-03-17</Dt></BookgDt><ValDt><Dt>2026-03-16</Dt></ValDt><AcctSvcrRef>A1</AcctSvcrRef>
        <NtryDtls><TxDtls>
          <RltdPties><Dbtr><Pty><Nm>Società Buyer</Nm></Pty></Dbtr></RltdPties>
          <RmtInf><Ustrd>Saldo SEL-INV-2026-00001</Ustrd></RmtInf>
        </TxDtls></NtryDtls>
      </Ntry>
      <Ntry>
        <Amt Ccy="EUR">107.50</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts><Cd>BOOK</Cd></Sts>
        <ValDt><Dt>2026-03-18</Dt></ValDt>
        <NtryDtls>
          <TxDtls><Amt Ccy="EUR">100.00</Amt><RmtInf><Ustrd>Acconto SEL-INV-2026-00002</Ustrd></RmtInf></TxDtls>
          <TxDtls><Amt Ccy="EUR">7.50</Amt><RmtInf><Ustrd>Interessi</Ustrd></RmtInf></TxDtls>
        </NtryDtls>
      </Ntry>
      <Ntry>
        <Amt Ccy="EUR">3.00</Amt><CdtDbtInd>DBIT</CdtDbtInd><Sts><Cd>BOOK</Cd></Sts>
        <ValDt><Dt>2026-03-19</Dt></ValDt><AddtlNtryInf>Commissioni</AddtlNtryInf>
      </Ntry>
    </Stmt>
  </BkToCstmrStmt>
</Document>
