/** Small telegrams and feeds in JMA's format. All are about the first minutes of 2030. */
export const EVENT_ID = '20300101085512'

/** A telegram of any type. `sent` is in UTC; `body` is XML. */
export const telegram = (title, body, fields = {}) => {
  const { sent = '2030-01-01T00:00:00Z', id = EVENT_ID, heading = title, serial = '' } = fields
  const { status = '通常', infoType = '発表', target = '2030-01-01T08:55:00+09:00' } = fields
  const valid = fields.validUntil ? `<ValidDateTime>${fields.validUntil}</ValidDateTime>` : ''
  return `<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
<Control><Title>${title}</Title><DateTime>${sent}</DateTime><Status>${status}</Status></Control>
<Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/">
<Title>${heading}</Title><ReportDateTime>${sent}</ReportDateTime>
<TargetDateTime>${target}</TargetDateTime>${valid}
<EventID>${id}</EventID><InfoType>${infoType}</InfoType><Serial>${serial}</Serial>
</Head>
<Body xmlns="http://xml.kishou.go.jp/jmaxml1/body/seismology1/" xmlns:jmx_eb="http://xml.kishou.go.jp/jmaxml1/elementBasis1/">
${body}
</Body>
</Report>
`
}

/** The `Earthquake` element. */
export const earthquake = ({
  time = '2030-01-01T08:55:00+09:00',
  place = '三陸沖',
  coordinate = '+38.2+142.5-30000/',
  magnitude = 7.1,
  description = '',
  condition = '',
} = {}) => `<Earthquake><OriginTime>${time}</OriginTime><Condition>${condition}</Condition>
<Hypocenter><Area><Name>${place}</Name><jmx_eb:Coordinate>${coordinate}</jmx_eb:Coordinate></Area></Hypocenter>
<jmx_eb:Magnitude type="Mj" description="${description}">${magnitude}</jmx_eb:Magnitude></Earthquake>`

const observed = ({ intensity = '5+', area = '宮城県北部', city = '' } = {}) =>
  `<Intensity><Observation><MaxInt>${intensity}</MaxInt>
<Pref><Area><Name>${area}</Name><MaxInt>${intensity}</MaxInt>${city}</Area></Pref></Observation></Intensity>`

/** VXSE45. */
export const earlyWarning = ({ from = '4', to = '5-', extra = '', ...fields } = {}) =>
  telegram(
    '緊急地震速報（地震動予報）',
    `${earthquake(fields)}<Intensity><Forecast><ForecastInt><From>${from}</From><To>${to}</To></ForecastInt></Forecast></Intensity>${extra}`,
    { serial: 1, ...fields },
  )

/** VXSE51. */
export const intensityReport = (fields) => telegram('震度速報', observed(fields), fields)

/** VXSE53. */
export const quakeReport = (fields) =>
  telegram('震源・震度に関する情報', earthquake(fields) + observed(fields), {
    serial: 1,
    ...fields,
  })

/** VTSE41. `code` is 52 major warning, 51 warning, 62 advisory, 71 forecast, 50 or 60 lifted. */
export const tsunamiWarning = ({ code = 51, before = '00', coast = '宮城県', ...fields } = {}) => {
  const { height = code === 51 ? 3 : 'NaN', heightText = '' } = fields
  return telegram(
    '津波警報・注意報・予報a',
    `<Tsunami><Forecast><Item><Area><Name>${coast}</Name></Area>
<Category><Kind><Code>${code}</Code></Kind><LastKind><Code>${before}</Code></LastKind></Category>
<MaxHeight><jmx_eb:TsunamiHeight unit="m" description="${heightText}">${height}</jmx_eb:TsunamiHeight></MaxHeight>
</Item></Forecast></Tsunami>${earthquake(fields)}`,
    fields,
  )
}

export const tsunamiLifting = (fields) => tsunamiWarning({ code: 50, before: 51, ...fields })

export const cancellation = (title, fields) =>
  telegram(title, '<Text>取り消します。</Text>', { infoType: '取消', ...fields })

/** VTSE41 for several coasts, each `[name, code, kind code, last kind code, more XML]`. */
export const coastsWarning = (coasts, fields) => {
  const items = coasts.map(
    ([name, code, kind, before = '00', more = '']) =>
      `<Item><Area><Name>${name}</Name><Code>${code}</Code></Area><Category><Kind><Code>${kind}</Code></Kind>
<LastKind><Code>${before}</Code></LastKind></Category>${more}</Item>`,
  )
  const body = `<Tsunami><Forecast>${items.join('')}</Forecast></Tsunami>${earthquake(fields)}`
  return telegram('津波警報・注意報・予報a', body, fields)
}

/** VFVO50 for Asama. `code` is 11 to 15 for the alert levels. */
export const volcanoWarning = ({ code, title = '噴火警報・予報', towns = '', ...fields }) =>
  telegram(
    title,
    `<VolcanoInfo><Item><Kind><Code>${code}</Code></Kind><Areas><Area><Name>浅間山</Name><Code>306</Code>
<Coordinate>+3624.00+13830.00+2568/</Coordinate></Area></Areas></Item></VolcanoInfo>${towns}`,
    {
      id: 306,
      heading: `火山名 浅間山 ${code === 11 ? '噴火予報：警報解除' : '噴火警報'}`,
      ...fields,
    },
  )

/** The Atom feed of `[url, telegram]` pairs, which are given oldest first. */
export const jmaFeed = (pairs) => `<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" lang="ja"><title>地震火山</title>
${pairs.map(entry).reverse().join('\n')}
</feed>
`

function entry([url, xml]) {
  const field = (name) => new RegExp(`<${name}>([^<]*)`).exec(xml)?.[1] ?? ''
  return `<entry><title>${field('Title')}</title><id>${url}</id><updated>${field('DateTime')}</updated><link type="application/xml" href="${url}"/></entry>`
}
