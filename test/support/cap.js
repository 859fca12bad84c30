/** Small CAP messages and indexes of made-up senders, about the first hours of 2030. */
const elements = (fields) =>
  Object.entries(fields)
    .flatMap(([name, values]) =>
      [values ?? []].flat().map((value) => `<${name}>${value}</${name}>`),
    )
    .join('\n')

export const capPair = (name, value) => `<valueName>${name}</valueName><value>${value}</value>`

export const capArea = (areaDesc, fields) => elements({ areaDesc, ...fields })

export const capInfo = (fields) =>
  elements({
    language: undefined,
    category: 'Met',
    event: 'Flood Warning',
    responseType: undefined,
    urgency: 'Immediate',
    severity: 'Severe',
    certainty: 'Likely',
    expires: '2030-01-01T06:00:00-00:00',
    senderName: 'River Office',
    area: capArea('Lower Valley', { polygon: '10,20 10,21 11,21 10,20' }),
    ...fields,
  })

/** `minute` is when it was sent, and `replaces` the identifiers that make it an update. */
export const capAlert = (
  identifier,
  { minute = 0, replaces = [], info = capInfo(), ...fields } = {},
) =>
  `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">\n${elements({
    identifier,
    sender: 'office@river.example',
    sent: `2030-01-01T00:${String(minute).padStart(2, '0')}:00-00:00`,
    status: 'Actual',
    msgType: replaces.length > 0 ? 'Update' : 'Alert',
    scope: 'Public',
    references:
      replaces.map((id) => `office@river.example,${id},2030-01-01T00:00:00-00:00`).join(' ') ||
      undefined,
    ...fields,
    info,
  })}\n</alert>\n`

export const capEntry = (href, updated = '2030-01-01T00:00:00Z') =>
  `<id>${href}</id><updated>${updated}</updated><link rel="related" type="application/cap+xml" href="${href}"/>`

export const capAtom = (...entry) =>
  `<feed xmlns="http://www.w3.org/2005/Atom">${elements({ entry })}</feed>`

export const capRss = (...item) =>
  `<rss version="2.0"><channel>${elements({ item })}</channel></rss>`

/** An area with geocodes such as `UGC=OKZ001`. */
export const capZone = (name, codes, fields) =>
  capArea(name, { ...fields, geocode: codes.map((code) => capPair(...code.split('='))) })

export const capEnvelope = (dateTimeSent, ...embeddedXMLContent) =>
  `<EDXLDistribution>${elements({ dateTimeSent, embeddedXMLContent })}</EDXLDistribution>`

/** An item of GDACS's RSS feed. */
export const gdacsItem = (eventtype, eventid, alertlevel, fields) =>
  elements({
    title: `${alertlevel} alert`,
    pubDate: 'Tue, 01 Jan 2030 00:00:00 GMT',
    fromdate: 'Mon, 31 Dec 2029 23:50:00 GMT',
    eventtype,
    eventid,
    episodeid: 1,
    alertlevel,
    country: 'Exampleland',
    point: '10 20',
    cap: `/cap/${eventid}`,
    ...fields,
  })
